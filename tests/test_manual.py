r"""Runs the examples of the README and of docs/, and compares the output that they show.

What the test does depends on the kind of block:
- `console` -> runs each `$ ` line in bash, and compares stdout and stderr with the lines below it.
  `\` continues a command, and `$ echo $?` checks a status. Files last for the page, `cd` for the
  block
- `pycon` -> runs the page's blocks as one doctest
- `python` -> checks that it is an excerpt of a script in `examples/`
- `sh`, `text` -> nothing. Any other kind of block fails

In `console` output, `...` stands for any text within a line, or on a line of its own for any lines.
Runs of spaces count as one.
"""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
from support import ROOT

WORKED = ROOT / "docs" / "examples.md"
PAGES = [ROOT / "README.md", *sorted({*ROOT.glob("docs/*.md")} - {WORKED})]
# Copies, so that an example cannot write into the checkout.
FOLDERS = ("examples", "instances", "scripts", "tests/formats/cases")
SCRIPTS = [path.read_text(encoding="utf-8") for path in ROOT.glob("examples/*.py")]
KINDS = ("console", "pycon", "python", "sh", "text")
END = "\x1e"


def blocks(text):
    return re.findall(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def tidy(text):
    """Columns move with the width of a time, so runs of spaces count as one."""
    return "".join(" ".join(line.split()) + "\n" for line in text.splitlines())


def matches(shown, printed):
    pattern = "".join(
        r"(?:.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in tidy(shown).splitlines()
    )
    return re.fullmatch(pattern, tidy(printed)) is not None


def check_console(block, folder):
    before, *parts = re.split(r"^\$ ((?:.*\\\n)*.*)\n", block, flags=re.MULTILINE)
    assert not before, f"a console block starts with '$ ':\n{block}"
    commands, outputs = parts[::2], parts[1::2]
    # One shell runs the block, and the mark after each command leaves `$?` as it was.
    script = f"mark() {{ local status=$?; printf '{END}'; return $status; }}\n"
    script += "".join(f"{command}\nmark\n" for command in commands)
    path = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", script],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        cwd=folder,
        env=os.environ | {"PATH": path, "PYTHONPATH": str(ROOT), "COLUMNS": "100"},
        encoding="utf-8",
        timeout=300,
    )
    *results, rest = done.stdout.split(END)
    assert len(results) == len(commands), f"the shell ended early:\n{rest}"
    for command, shown, printed in zip(commands, outputs, results, strict=True):
        assert matches(shown, printed), f"$ {command}\nshown:\n{shown}printed:\n{printed}"


def check_page(text, folder):
    sessions = []
    for language, block in blocks(text):
        assert language in KINDS, f"is this block run?\n{block}"
        if language == "python":
            assert any(block in script for script in SCRIPTS), f"in no example:\n{block}"
        elif language == "console":
            check_console(block, folder)
        elif language == "pycon":
            sessions.append(block)
    examples = doctest.DocTestParser().get_doctest("\n".join(sessions), {}, "page", None, 0)
    report = []
    doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(
        examples, out=report.append
    )
    assert not report, "".join(report)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for name in FOLDERS:
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "solver.py", tmp_path)
    (tmp_path / "bin").mkdir()
    for name, arguments in (("python", ""), ("pace", "-m pace")):
        program = tmp_path / "bin" / name
        program.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        program.chmod(0o755)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, checkout):
    if page.name == "switching.md" and sys.version_info < (3, 11):
        pytest.skip("spopt needs Python 3.11")
    check_page(page.read_text(encoding="utf-8"), checkout)


@pytest.mark.parametrize("script", ["ambulances", "pmus", "shrink_tests"])
def test_a_worked_example_prints_and_draws_what_its_section_shows(script, checkout):
    if script == "pmus" and sys.version_info >= (3, 15):
        pytest.skip("pandapower has no wheels for all that it needs")
    sections = WORKED.read_text(encoding="utf-8").split("\n## ")[1:]
    assert len(sections) == sum("savefig" in script for script in SCRIPTS)
    (section,) = (one for one in sections if f"$ python examples/{script}.py" in one)
    check_page(section, checkout)
    (picture,) = checkout.glob("*.png")
    assert f"]({picture.name})" in section


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("console\n$ echo 12\n1", r"printed:\s+12"),
        ("console\n$ echo 1; echo 2\n1", r"printed:\s+1\s+2"),
        ("console\n$ echo 1; echo 2\n1...", r"printed:\s+1\s+2"),
        ("console\n$ echo 1\n...\n2", r"printed:\s+1"),
        ("console\n$ echo oops >&2", r"printed:\s+oops"),
        ("console\n$ false\n$ echo $?\n0", r"printed:\s+1"),
        ("console\n$ exit", "ended early"),
        ("console\necho 1", "starts with"),
        ("pycon\n>>> 1 + 1\n3", "Got:\\s+2"),
        ("python\nprint(1)", "in no example"),
        ("ruby\nputs 1", "is this block run"),
    ],
)
def test_a_wrong_example_fails(block, cause, tmp_path):
    with pytest.raises(AssertionError, match=cause):
        check_page(f"```{block}\n```\n", tmp_path)
