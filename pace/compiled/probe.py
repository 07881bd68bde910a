"""The driver's self-check: a small kernel with a known result, which uses what the others rest on.

That is the calling convention, a named tuple by reference, records, helpers, lanes and vectors.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pace.compiled import calling, lanes, vectors
from pace.compiled.csr import Csr, from_lists, row
from pace.compiled.intrinsics import popcount
from pace.compiled.jit import Array, helper


class _State(NamedTuple):
    rows: Csr
    records: Array
    floats: Array
    octets: Array


@cache
def check_driver() -> None:
    from pace.compiled.lowering.compiler import compile_kernel

    state = _State(
        from_lists([[1], [2, -3]]),
        np.array([(1, 2), (3, 4)], [("small", np.int32), ("large", np.int64)]),
        np.arange(2 * lanes.WIDTH, dtype=np.float32).reshape(2, -1),
        np.arange(vectors.LANES, dtype=np.uint8)[::-1].copy(),
    )
    arguments, leaves = (state, -(2**40), 0.5, np.uint64(2**63 + 1), True), list[Any]()
    code = compile_kernel(_probe, calling.flatten(arguments, leaves), __name__)
    if not (
        calling.entry_of(code)(arguments, leaves) == (2, 1.5, True)
        and state.records.tolist() == [(1, 2), (3, 3 * 2**40 + 3)]
        and state.floats[0].tolist() == (state.floats[1] / 2).tolist()
        and state.octets.tolist() == list(range(vectors.LANES))
    ):
        raise RuntimeError("a wrong result in its self-check")


def _probe(state: _State, number: int, share: float, word: Any, flag: bool) -> tuple[Any, ...]:
    _write(state, row(state.rows, 1)[1], number)
    lanes.put(state.floats, 0, lanes.at(state.floats, 1) * share)
    reverse = vectors.load(state.octets, 0)
    vectors.store(state.octets, 0, vectors.shuffle(reverse, reverse))
    return popcount(word), share + 1, flag


@helper
def _write(state: _State, factor: int, number: int) -> None:
    record = state.records[1]
    record.large = factor * number + record.small
