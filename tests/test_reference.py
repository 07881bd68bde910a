"""Every public name has a full docstring, and a place in the reference."""

import inspect
import re
import subprocess
import sys

import pytest
from support import ROOT

import pace
from pace.cli.arguments import parser

FUNCTIONS = [one for name in pace.__all__ if inspect.isfunction(one := getattr(pace, name))]
METHODS = [getattr(pace.Distances, name) for name in vars(pace.Distances) if name[0] != "_"]


@pytest.mark.parametrize("function", [*FUNCTIONS, *METHODS], ids=lambda one: one.__name__)
def test_a_docstring_is_full(function):
    _, *parts = re.split(r"^(\w+):\n", inspect.getdoc(function), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    has_paper = function in FUNCTIONS and function is not pace.read
    assert [*sections] == ["Args", "Returns", "Raises", "Example", *["References"] * has_paper]
    described = re.findall(r"^ {4}\**([\w.]+): \S", sections["Args"], re.MULTILINE)
    assert described == [name for name in inspect.signature(function).parameters if name != "self"]


def test_a_functions_own_words_go_before_the_shared_ones():
    assert "time_limit: Seconds for all budgets" in pace.coverage_curve.__doc__
    assert "time_limit: Seconds after which" in pace.max_coverage.__doc__


def test_the_import_needs_no_docstrings():
    subprocess.run([sys.executable, "-B", "-OO", "-c", "import pace"], cwd=ROOT, check=True)


def test_the_reference_lists_every_public_name():
    page = (ROOT / "docs" / "api.rst").read_text(encoding="utf-8")
    assert sorted(re.findall(r"auto\w+:: (\w+)", page)) == sorted(pace.__all__)


def test_each_flag_of_solve_is_under_a_task_and_in_the_manual(capsys):
    with pytest.raises(SystemExit):
        parser().parse_args(["solve", "--help"])
    text = capsys.readouterr().out
    ungrouped = text.split("options:\n")[1].split("\n\n")[0]
    assert re.findall(r"--\w+", ungrouped) == ["--help", "--version"]
    manual = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    flags = set(re.findall(r"^  (--[\w-]+)", text, re.MULTILINE)) - {"--version"}
    assert len(flags) > 30
    assert {flag for flag in flags if f"`{flag}" not in manual} == set()
