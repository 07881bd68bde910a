"""HiGHS as a reader of LP and MPS files."""

import os
import re
from tempfile import TemporaryDirectory
from typing import NamedTuple

import highspy
import numpy as np

from pace.compiled.csr import Csr, int32
from pace.compiled.jit import Array
from pace.core.errors import InputError

_AS_WRITTEN = {"infinite_cost": np.inf, "large_matrix_value": np.inf, "small_matrix_value": 1e-12}
# After any other warning, HiGHS has left something out.
_HARMLESS = re.compile(
    r"coefficients are summed|have the same name|fixed format|inconsistent bounds"
)
_PLACE = re.compile(r"--> .*:(\d+):\d+")


class Program(NamedTuple):
    names: list[str]
    costs: Array
    constant: float
    maximise: bool
    ranges: tuple[Array, Array]
    is_integer: Array
    columns: Csr  # variable -> its rows
    factors: Array
    sides: tuple[Array, Array]
    row_names: list[str]  # empty for a row without one


def read_program(text: bytes, suffix: str) -> Program:
    highs = _loaded(text, suffix)
    lp, kinds = highs.getLp(), highspy.HighsVarType
    if highs.getModel().hessian_.dim_:
        raise InputError("the objective is quadratic")
    names, types, matrix = lp.col_names_, lp.integrality_, lp.a_matrix_
    if len(names) < lp.num_col_:
        raise InputError("two variables have the same name, or the lines of one are apart")
    for name, kind in zip(names, types, strict=False):
        if kind not in (kinds.kInteger, kinds.kContinuous):
            raise InputError(f"the variable {name!r} is not binary, but semi-continuous")
    rows = [name * (not name.startswith("HiGHS_R")) for name in lp.row_names_]
    return Program(
        names=names,
        costs=np.array(lp.col_cost_, float),
        constant=float(lp.offset_),
        maximise=lp.sense_ == highspy.ObjSense.kMaximize,
        ranges=(np.array(lp.col_lower_, float), np.array(lp.col_upper_, float)),
        is_integer=np.array([kind == kinds.kInteger for kind in types] or [0] * len(names), bool),
        columns=Csr(int32(matrix.start_), int32(matrix.index_)),
        factors=np.array(matrix.value_, float),
        sides=(np.array(lp.row_lower_, float), np.array(lp.row_upper_, float)),
        row_names=rows or [""] * lp.num_row_,
    )


def _loaded(text: bytes, suffix: str) -> highspy.Highs:
    highs = highspy.Highs()
    with TemporaryDirectory() as folder:
        path, log = os.path.join(folder, f"model{suffix}"), os.path.join(folder, "log")
        with open(path, "wb") as file:
            file.write(text)
        for option, value in {"log_to_console": False, "log_file": log, **_AS_WRITTEN}.items():
            highs.setOptionValue(option, value)
        status = highs.readModel(path)
        highs.setOptionValue("log_file", "")
        with open(log, errors="replace") as file:
            messages = re.split(r"^(?:ERROR|WARNING):\s*", file.read(), flags=re.MULTILINE)[1:]
    for message in (one for one in messages if not _HARMLESS.search(one)):
        line = f"line {place[1]}: " if (place := _PLACE.search(message)) else ""
        raise InputError(line + message.splitlines()[0].replace(path, "the file")[:200])
    if status == highspy.HighsStatus.kError:
        raise InputError("HiGHS cannot read the model")
    return highs
