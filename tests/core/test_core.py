import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import of_sets

from pace.compiled import csr
from pace.core.bounds import Bounds
from pace.core.errors import InternalError
from pace.strategy.turns import take_turns


@given(st.lists(st.lists(st.integers(0, 9))))
def test_rows_transpose_and_lose_repeats(lists):
    rows = csr.without_repeats(csr.from_lists(lists), 10)
    assert rows.lists() == [list(dict.fromkeys(row)) for row in lists]
    holders = [[index for index, row in enumerate(lists) if item in row] for item in range(10)]
    assert csr.transpose(rows, 10).lists() == holders


def test_crossing_bounds_are_an_error():
    bounds = Bounds(of_sets([[0, 1]]), np.arange(2))
    bounds.offer(np.array([0]))
    with pytest.raises(InternalError):
        bounds.prove(2)


def test_turns_follow_the_shares_and_close_the_searches():
    log = []

    def search(name):
        try:
            while True:
                log.append(name)
                yield 1.0
        finally:
            log.append("closed")

    turns = take_turns([(3, search("large")), (1, search("small"))])
    for _ in range(400):
        next(turns)
    turns.close()
    assert [log.count(name) for name in ("large", "small", "closed")] == [300, 100, 2]
