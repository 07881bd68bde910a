"""The first attempt goes on while cores come quickly, and no longer."""

import networkx as nx
import numpy as np
import pytest
from support import of_graph

from pace.core.bounds import Bounds
from pace.pipeline.attempt import _FIRST_CORE, _NEXT_CORE, _while_promising

STEP = _FIRST_CORE / 10.5
FIRST, NEXT = int(_FIRST_CORE / STEP), int(_NEXT_CORE / STEP)  # the slices that a core may take


@pytest.mark.parametrize(
    ("cores_at", "slices"),
    [
        ([], FIRST),
        ([0], FIRST),  # the bound that the packing gives at the start is no core
        ([FIRST + 1], FIRST),
        ([FIRST], FIRST + NEXT),
        ([1, 1 + NEXT], 1 + 2 * NEXT),
        ([1, 2 + NEXT], 1 + NEXT),
    ],
)
def test_it_stops_when_a_core_is_slow_to_come(cores_at, slices):
    bounds = Bounds(of_graph(nx.path_graph(30)), np.arange(30))

    def search():
        for index in range(1000):
            if index in cores_at:
                bounds.prove(bounds.lower + 1)
            yield STEP

    assert list(_while_promising(search(), bounds)) == [STEP] * slices
