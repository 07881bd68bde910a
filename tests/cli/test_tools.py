import json
import re
from xml.etree import ElementTree

import highspy
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from support import pace

TOWNS = "instances/towns.csv"


def by_pace(path):
    return int(pace("solve", path, status=0).stdout.split()[0])


def by_rc2(path):
    with RC2(WCNF(from_file=str(path)), exhaust=True, minz=True) as rc2:
        rc2.compute()
        return rc2.cost


def by_highs(path):
    model = highspy.Highs()
    model.setOptionValue("threads", 1)
    model.readModel(str(path))
    model.run()
    return round(model.getObjectiveValue())


@pytest.mark.parametrize(("kind", "solve"), [("hgr", by_pace), ("wcnf", by_rc2), ("lp", by_highs)])
def test_the_reduced_instance_and_its_offset_give_the_optimum(kind, solve, tmp_path):
    reduced = pace("reduce", "instances/mesh.gr", "--to", kind, status=0).stdout
    (tmp_path / f"reduced.{kind}").write_text(reduced)
    offset = int(re.search(r"offset (\d+)", reduced)[1])
    assert 0 < offset < offset + solve(tmp_path / f"reduced.{kind}") == 90


def test_weights_and_terms_by_name(tmp_path):
    for name, text in (
        ("weights", "Bad Ems 0.25\nKoblenz 7.5\n"),
        ("include", "Bochum\n"),
        ("exclude", "Köln\n"),
    ):
        (tmp_path / name).write_text(text, encoding="utf-8")
    flags = [
        word
        for name in ("weights", "include", "exclude")
        for word in (f"--{name}", tmp_path / name)
    ]
    answer = pace("solve", TOWNS, *flags, LC_ALL="C", status=0).stdout
    assert (
        pace("verify", TOWNS, "-", *flags, stdin=answer, status=0).stdout == "valid: value 4.25\n"
    )
    assert json.loads(pace("solve", TOWNS, *flags, "--json", status=0).stdout)["value"] == 4.25
    assert "must be included" in pace("verify", TOWNS, "-", *flags, stdin="0\n", status=1).stderr


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--budget 0", 2, "--budget applies only to --problem partial"),
        ("--problem partial", 2, "--budget K or --coverage"),
        ("--problem partial --budget -1", 2, "at least 0"),
        ("--problem partial --coverage 1.5", 2, "fraction from 0 to 1"),
        ("--problem relaxed-connected --weights x", 2, "--weights applies only"),
        ("--problem power --non-propagating=", 2, "--non-propagating: the name is empty"),
        ("--weights=", 2, "--weights: the name is empty"),
        ("--include=", 2, "--include: the name is empty"),
        ("--exclude=", 2, "--exclude: the name is empty"),
        ("--encoding=", 2, "--encoding: the name is empty"),
        ("--include -", 2, "only one file can come from stdin"),
        ("--no-header", 2, "--no-header does not apply to the format 'pace'"),
        ("--problem relaxed-connected", 4, "vertices 1 and 3 are not joined"),
    ],
)
def test_flags_that_do_not_fit(flags, status, words):
    done = pace("solve", *flags.split(), stdin="p ds 3 1\n1 2\n")
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr


def test_pictures(tmp_path):
    (tmp_path / "odd.csv").write_text("<b>,$\\frac$\n$\\frac$,x\n")
    assert (
        pace(
            "draw", tmp_path / "odd.csv", "-", "-o", tmp_path / "a.svg", stdin="1\n$\\frac$\n"
        ).returncode
        == 0
    )
    assert {"<b>", "$\\frac$"} <= set(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    answer = pace("solve", "instances/sets.hgr", status=0).stdout
    assert (
        pace("draw", "instances/sets.hgr", "-", "-o", tmp_path / "a.png", stdin=answer).returncode
        == 0
    )
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
