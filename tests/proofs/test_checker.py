from pathlib import Path

import pytest

from pace.verify.constraints import Constraint
from pace.verify.proof import Rejected, check

SAMPLES = Path(__file__).with_name("samples")  # CakePB accepts tiny and leaf


def checked(name, old="", new="", demands=None):
    head, _, *rows = (SAMPLES / f"{name}.opb").read_text().splitlines()
    demands = demands or [[int(word[1:]) for word in row.split()[1:-3:2]] for row in rows]
    text = (SAMPLES / f"{name}.pbp").read_text()
    assert old in text
    formula = [Constraint(dict.fromkeys(options, 1), 1) for options in demands]
    return check(text.replace(old, new).splitlines(), formula, [1] * int(head.split()[2]))


def test_the_samples_are_accepted():
    assert (checked("tiny"), checked("leaf")) == (2, 3)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("BOUNDS 2 : 13 2", "BOUNDS 3 : 13 3", "does not give the bound"),
        (": 13 2", ": 13 1", "costs more"),
        ("x1 x2 ~x3 ~x4", "x1 ~x2 ~x3 x4", "no solution"),
        ("x1 x2 ~x3 ~x4", "x1 x2 ~x2 ~x3 ~x4", "both ways"),
        ("~ 2 3 10", "~ 2 10", "no conflict"),
        ("~ 2 3 10", "2 3 10 ~", "no conflict"),
        ("~ 2 3 10", "~ 2 3 99", "names no constraint"),
        ("~ 5 1", "~ 4 1", "names no constraint"),  # it ended with its subproof
        (" : ~ 5 1", "", "no hints"),
        (" : subproof\nqed", "", "no subproof"),
        ("x4 -> 0 x1 -> 1", "x4 -> 0", "goal 1 "),
        ("x4 -> 0 x1 -> 1", "x4 -> 0 x1 -> 1 x2 -> 1", "goal #2"),
        ("x4 -> 0 x1 -> 1", "x4 -> x1", "malformed"),
        ("x4 -> 0 x1 -> 1", "x4 -> 0 x1 -> 1 x1 -> 0", "malformed"),
        ("2 d ;", "0 d ;", "malformed"),
        ("2 d ;", "-1 * ;", "malformed"),
        ("pol 11", "deld 11 ;\npol 11", "names no constraint"),
        ("pol 11", "deld 1 ;\npol 11", "not derived"),
        ("pol 11", "a 1 x3 >= 1 ;\npol 11", "not understood"),
        ("f 3", "f 4", "another formula"),
        ("version 3.0", "version 2.0", "version 3.0"),
        ("end pseudo-Boolean proof ;", "", "too early"),
        ("end pseudo-Boolean proof ;", "end pseudo-Boolean proof ;\npol 1 ;", "after its end"),
    ],
)
def test_a_damaged_proof_is_rejected(old, new, cause):
    with pytest.raises(Rejected, match=cause):
        checked("tiny", old, new)


def test_a_proof_of_another_formula_is_rejected():
    with pytest.raises(Rejected, match="the hints lead to no conflict"):
        checked("tiny", demands=[[1, 2, 4], [1, 3], [1, 2]])
