from xml.etree import ElementTree

import pytest
from support import pace

LEGEND = {"PMU", "seen directly", "by propagation", "from all its neighbours", "not reached"}


def texts(folder, instance, answer, *flags):
    done = pace("draw", instance, "-", "-o", folder / "a.svg", *flags, stdin=answer)
    assert done.returncode == 0, done.stderr
    return set(ElementTree.parse(folder / "a.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("problem", "blocked", "last"),
    [
        ("power", "", "by propagation"),
        ("power", "b\n", "not reached"),
        ("weak-power", "b\n", "from all its neighbours"),
    ],
)
def test_the_legend_says_how_the_end_of_a_path_is_observed(tmp_path, problem, blocked, last):
    (tmp_path / "path.csv").write_text("from,to\na,b\nb,c\n")
    (tmp_path / "blocked.txt").write_text(blocked)
    flags = "--problem", problem, "--non-propagating", tmp_path / "blocked.txt"
    found = texts(tmp_path, tmp_path / "path.csv", "1\na\n", *flags)
    assert found & LEGEND == {"PMU", "seen directly", last}


def test_a_file_with_its_own_weights(tmp_path):
    instance = "tests/formats/cases/weighted.col"
    found = texts(tmp_path, instance, pace("solve", instance, status=0).stdout)
    assert {"weighted.col: 2 of 3 vertices", "chosen", "other"} <= found
