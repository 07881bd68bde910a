"""The choices that Matrix Market and DIMACS files leave open."""

import pytest
from support import parsed

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SPARSE = "%%MatrixMarket matrix coordinate real symmetric\n"


def read(text, **options):
    return parsed(text.encode(), "-", **options)


@pytest.mark.parametrize("zero", ["0", "0.0\n", "-0.E+00\n", "\t.0 \n"])
def test_a_stored_zero_is_noted_wherever_it_stands(zero):
    text = f"{SPARSE}3 3 20001\n" + "2 1 1.5\n" * 20_000 + f"3 1 {zero}"
    with pytest.warns(UserWarning, match="value is 0"):
        assert len(read(text).tails) == 20_001
    assert read(text, accepts=("sets", "pairs")).sets.lists()[2] == []


def test_a_banner_without_a_symmetry_leaves_the_direction_open():
    text = "%%MatrixMarket matrix coordinate pattern\n2 2 1\n1 2\n"
    with pytest.warns(UserWarning, match="--directed"):
        assert not read(text).directed
    assert read(text, directed=True).directed


def test_a_size_line_that_fits_goes_before_a_comment():
    assert len(read(f"{SPARSE}% 9 9 3\n3 3 2\n2 1 1\n3 1 1\n").labels) == 3


def test_dense_values_other_than_0_and_1():
    with pytest.warns(UserWarning, match="apply a radius"):
        assert len(read("%%MatrixMarket matrix array real symmetric\n2 2\n0\n7\n0\n").tails) == 1


def test_dimacs_vertices_without_a_weight():
    with pytest.warns(UserWarning, match="1 of the vertices .* weigh 1"):
        assert read("p edge 2 1\nn 1 5\ne 1 2\n").weights.tolist() == [5, 1]
