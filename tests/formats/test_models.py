"""LP, MPS, WCNF and OPB."""

import gzip
import itertools
import random
import re
from decimal import Decimal
from fractions import Fraction

import highspy
import numpy as np
import pytest
from fuzzing import oracles, random_cases
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from support import pace, solve_with_flags

import pace as library
from pace.cli import reduce
from pace.cli.arguments import parser


def solved(path, text=None, **keywords):
    if text is not None:
        path.write_text(text)
    return library.hitting_set(library.read(path), **keywords)


def lp(rows="c1: x + y >= 1", objective="Minimize\n x + 2 y + 4 z", rest="Binary\n x y z"):
    return f"{objective}\nSubject To\n {rows}\n{rest}\nEnd\n"


def random_program(rng):
    """Covering or packing, with either sense, scaled rows, a constant and fixed variables."""
    size, packs, sign, highs = 8, rng.random() < 0.4, rng.choice([1, 1, -1]), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)  # the first run on a thread settles this for all
    for index in range(size):
        low, high = rng.choice([(0, 1)] * 10 + [(0, 0), (1, 1)])
        cost = rng.randint(0, 20) / rng.choice([1, 4]) * sign * (-1 if packs else 1)
        highs.addVariable(low, high, cost, highspy.HighsVarType.kInteger, f"v{index}")
    for _ in range(rng.randint(1, 7)):
        members, factor = rng.sample(range(size), rng.randint(1, 5)), rng.choice([1, 1, 1, -1, 2])
        sides = (-np.inf, 1) if packs else (rng.randint(0, min(len(members), 3)), np.inf)
        low, high = sorted(factor * side for side in sides)
        highs.addRow(low, high, len(members), members, [factor] * len(members))
    highs.changeObjectiveOffset(rng.choice([0, 7, -2.5]))
    highs.changeObjectiveSense(highspy.ObjSense(sign))
    return highs


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_what_highs_writes_has_its_optimum(suffix, tmp_path):
    feasible = 0
    for seed in range(60):
        highs = random_program(random.Random(seed))
        highs.writeModel(str(path := tmp_path / f"model.{suffix}"))
        (packed := tmp_path / "no-suffix.gz").write_bytes(gzip.compress(path.read_bytes()))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            with pytest.raises(library.Infeasible):
                solved(path)
            continue
        found, model, feasible = solved(packed), highs.getLp(), feasible + 1
        assert float(found.value) == pytest.approx(highs.getObjectiveValue()) and found.optimal
        chosen = [name in found.vertices for name in model.col_names_]
        assert model.offset_ + np.dot(chosen, model.col_cost_) == float(found.value)
    assert feasible > 40


@pytest.mark.parametrize("dialect", ["legacy", "mse22"])
def test_what_pysat_writes_has_its_optimum(dialect, tmp_path):
    for seed in range(40):
        rng, formula, packs = random.Random(seed), WCNF(), seed % 3 == 0
        for _ in range(9):
            members = rng.sample(range(1, 9), 2 if packs else rng.randint(1, 4))
            weight = None if packs else rng.choice([None, None, 3, 10**25])
            formula.append([-one if packs else one for one in members], weight=weight)
        for variable in rng.choices(range(1, 9), k=9):
            formula.append([variable if packs else -variable], weight=rng.randint(1, 9))
        formula.to_file(str(path := tmp_path / "formula.wcnf"), format=dialect)
        with RC2(formula) as rc2:
            rc2.compute()
            assert solved(path).value == rc2.cost


@pytest.mark.parametrize(
    ("name", "text", "value", "vertices"),
    [
        ("a.lp", lp(rest="Bounds\n x = 0\nBinary\n x y z"), 2, "y"),
        ("a.lp", lp("c1: x + y + z >= 1.5\n c2: z = 1"), 5, "x z"),
        ("a.lp", lp("c: x + y >= 1\n d: x + z <= 0"), 2, "y"),
        ("a.lp", lp("c: x + y + z <= 1", "Maximize\n x + 2 y + 1.5 z + 1"), 3, "y"),
        (
            "a.lp",
            lp("x + y >= 1\n one = 1", "Minimize\n x + 2 y + z - 0.1 one"),
            Decimal("0.9"),
            "x",
        ),
        (
            "a.txt",
            lp("x[0,a] + y >= 1", "Minimize\n x[0,a] + 2 y", "Binaries\n x[0,a] y"),
            1,
            "x[0,a]",
        ),
        ("a.opb", "* a remark\nmin: +2 x1 +1 x2 -3 ~x3 ;\n+1 x1 +1 x2\n+1 x3 >= 2 ;\n", 0, "x1 x2"),
        ("a.txt", "min: -2 x1 -3 x2 ;\n+1 ~x1 +1 ~x2 >= 1 ;\n", -3, "x2"),
        ("a.wcnf", "p wcnf 2 4\n5 1 2 0\n2 -1 0\n3 -2 0\n1 0\n", 3, "1"),
        (
            "pulp.mps",
            "*SENSE:Maximize\nNAME p\nROWS\n N OBJ\n L C\nCOLUMNS\n x C 1 OBJ 2\n y C 1 OBJ 1\n"
            "RHS\n RHS C 1\nBOUNDS\n BV BND x\n BV BND y\nENDATA\n",
            2,
            "x",
        ),
    ],
)
def test_the_objective_and_the_names(name, text, value, vertices, tmp_path):
    found = solved(path := tmp_path / name, text)
    assert (found.value, sorted(map(str, found.vertices))) == (value, vertices.split())
    assert solve_with_flags(path) == value


@pytest.mark.parametrize(
    ("suffix", "text", "cause"),
    [
        ("lp", lp("a: x + y >= 1\n b: x + 2 z >= 2"), "row 'b' is no covering row: .*'z' is 2"),
        ("lp", lp("x + y >= 1\n x - z >= 0"), "row 2 .*'z' is -1"),
        ("lp", lp("a: x + y = 1"), "row 'a' .*equation"),
        ("lp", lp("a: x + y >= 1\n b: y + z <= 1"), "row 'b' .*at most 1"),
        ("lp", lp("a: x + y + z <= 2", "Maximize\n x + y + z"), "row 'a' .*at most 2"),
        ("lp", lp("a: x + y <= 1\n b: y + z >= 1", "Maximize\n x + y"), "row 'b' .*at least 1"),
        ("lp", lp(objective="Minimize\n x - y + z"), "'y' is -1, which is negative"),
        ("lp", lp(rest="Binary\n x z"), "'y' is not binary, but continuous"),
        ("lp", lp(rest="General\n x y z"), "'x' is not binary, but an integer from 0 to inf"),
        ("lp", lp(objective="Minimize\n x + z + [ x * y ] / 2"), "quadratic"),
        ("lp", lp("a: x + y + 1 >= 2"), "line 4: .*constant"),
        ("lp", lp()[:-4], "line .*end"),
        ("mps", "", "empty"),
        ("wcnf", "h 1 2 0\nh 1 -2 0\n", "clause 2 is no covering clause: .*negative"),
        ("wcnf", "h 1 2 0\n4 -1 -2 0\n", "clause 2 .*negative"),
        ("wcnf", "h -1 -2 -3 0\n1 1 0\n", "clause 1 .*over two"),
        ("wcnf", "h 1 2 0\nh 1 2\n", "line 2: expected"),
        ("wcnf", "p wcnf 2 2 9\n9 1 2 0\n", "announces 2 variables and 2 clauses"),
        ("opb", "min: 1 x1 ;\n1 x1 x2 1 x3 >= 1 ;\n", "line 2: .*one variable"),
        ("opb", "min: 1 x1 ;\n1 x1 1 x3 >= 1\n", "ends without"),
        ("opb", "* #variable= 2 #constraint= 2\n1 x1 1 x2 >= 1 ;\n", "announces 2"),
    ],
)
def test_any_other_model_is_refused(suffix, text, cause, tmp_path):
    with pytest.raises(library.InputError, match=cause):
        solved(tmp_path / f"model.{suffix}", text)


def test_a_model_takes_the_usual_terms(tmp_path):
    path = tmp_path / "model.lp"
    path.write_text(lp("c: x + y + z >= 2", "Maximize\n 10 - x - 2 y - 2 z"))
    assert solved(path, exclude=["x"]).value == 6 and solved(path, target=7).value == 7
    assert len(list(library.optima(library.hitting_set, library.read(path)))) == 2
    answer = pace("solve", path, "--proof", tmp_path / "a.pbp", status=0).stdout
    checked = pace("verify", path, "-", "--proof", tmp_path / "a.pbp", stdin=answer, status=0)
    assert checked.stdout == "optimal: value 7\n"
    assert solved(tmp_path / "a.opb").value == 3
    for call in (library.dominating_set, library.independent_set):
        with pytest.raises(library.InputError, match="does not apply to this model"):
            call(library.read(path))


@pytest.mark.parametrize(
    ("kind", "seed"), list(itertools.product(["hgr", "wcnf", "lp"], range(15)))
)
def test_what_pace_reduce_writes_reads_back(kind, seed, tmp_path, monkeypatch):
    rng, written = random.Random(seed), []
    lines = tuple(tuple(rng.sample(range(1, 13), rng.randint(2, 6))) for _ in range(3 * seed + 1))
    weights = {} if kind == "hgr" else {vertex: rng.randint(3, 9) for vertex in range(1, 13)}
    case = oracles.Case("hs", 12, lines, weights=weights)
    case = random_cases.with_needs(case, rng) if seed % 3 else case
    penalty = {} if kind == "hgr" else case.penalty
    case = oracles.Case("hs", 12, lines, weights=weights, times=case.times, penalty=penalty)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(reduce, "write", written.append)
    rows = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    (tmp_path / "in.hgr").write_text(f"p hs 12 {len(lines)}\n{rows}")
    flags = ["reduce", "in.hgr", "--to", kind]
    for name, shift in (("weights", 0), ("times", 1), ("penalty", 1)):
        if given := getattr(case, name):
            (tmp_path / name).write_text("".join(f"{at + shift} {n}\n" for at, n in given.items()))
            flags += [f"--{name}", name]
    if (best := oracles.optimum(case)) is None:
        with pytest.raises(library.Infeasible):
            reduce.run(parser().parse_args(flags))
        return
    reduce.run(parser().parse_args(flags))
    (tmp_path / "out").write_text(written[0])
    assert solve_with_flags("out") + Fraction(re.search(r"offset (\S+)", written[0])[1]) == best
