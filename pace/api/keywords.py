"""The keywords that say how a problem is to be solved."""

import math
import numbers
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from pace.core.errors import InputError
from pace.formats.objects.options import read_count, read_flag
from pace.solving.settings import Settings


def settings_of(arguments: Mapping[str, Any], began: float) -> Settings:
    def checked(name: str, fits: Callable[[Any], bool], expected: str) -> Any:
        if (value := arguments[name]) is not None and not fits(value):
            raise InputError(f"{name}: expected {expected}, not {value!r}")
        return value

    limit = checked(
        "time_limit", lambda one: isinstance(one, numbers.Real) and float(one) >= 0, "seconds"
    )
    jobs = checked(
        "jobs",
        lambda one: isinstance(one, numbers.Integral) and int(one) >= 1,
        "a whole number of at least 1",
    )
    executor = checked(
        "executor",
        lambda one: hasattr(one, "submit"),
        "a concurrent.futures.Executor or a Dask client",
    )
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)
    target = checked("target", _is_finite, "a finite number")
    if hasattr(target, "dtype"):
        target = float(target) if isinstance(target, float) else Decimal(str(target))
    settings = Settings(
        time_limit=None if limit is None or limit == math.inf else float(limit),
        began=began,
        seed=read_count(arguments["seed"], "seed"),
        heuristic=read_flag(arguments["heuristic"], "heuristic"),
        target=target,
        proof=arguments.get("proof"),
        jobs=None if jobs is None else int(jobs),
        executor=executor,
        on_progress=checked("on_progress", callable, "a function"),
        progress=read_flag(arguments["progress"], "progress"),
        interruptible=True,
    )
    if settings.heuristic and settings.proof is not None:
        raise InputError("proof does not apply to heuristic")
    return settings


def _is_finite(number: Any) -> bool:
    if isinstance(number, Decimal):
        return number.is_finite()
    is_number = isinstance(number, numbers.Real) and not isinstance(number, bool)
    return is_number and number == number and abs(number) != math.inf
