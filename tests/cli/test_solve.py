import json
import re
import shutil
import signal
import subprocess
import sys

import pytest
from support import ROOT, pace, pace_command

PATH = "c a path\np ds 3 2\n1 2\n\n2 3\n"


def test_solver_py_reads_stdin_and_prints_only_the_answer():
    done = subprocess.run(
        [sys.executable, ROOT / "solver.py"], input=PATH, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "1\n2\n", "")


def test_solver_py_without_packages(tmp_path):
    shutil.copy(ROOT / "solver.py", tmp_path)
    command = [sys.executable, "-S", tmp_path / "solver.py"]
    done = subprocess.run(command, capture_output=True, text=True, env={})
    assert done.returncode == 1
    assert done.stderr.count("\n") == 1
    assert "make install" in done.stderr

    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text('#!/bin/sh\necho "from the checkout: $2"\n')
    python.chmod(0o755)
    assert subprocess.check_output([*command, "-v"], text=True, env={}) == "from the checkout: -v\n"


def test_json_and_verbose():
    done = pace("solve", "instances/mesh.gr", "--json", "-v", "--engine", "elimination", status=0)
    answer = json.loads(done.stdout)
    assert len(answer["vertices"]) == answer["value"] == answer["bound"]
    assert answer["optimal"] is True
    assert answer["seconds"] > 0
    assert answer["stats"]["rules"]["6 subsumed candidates"]["candidates"] > 0
    assert "rule 10 cut vertices" in done.stderr
    assert re.search(r"piece of \d+ candidates .* by (elimination|treewidth)", done.stderr)


@pytest.mark.parametrize(
    ("arguments", "stdin", "cause"),
    [
        ((), "p ds 2 1\n1 x\n", "stdin: line 2: 'x' is not a vertex number"),
        (("missing\n.gr",), "", "missing\\n.gr: No such file"),
        (("--engine", "magic"), PATH, "--engine: invalid choice"),
        (("--seed", "-1"), PATH, "--seed: expected a whole number"),
        (("--problem", "hs"), PATH, "--problem hs"),
    ],
)
def test_bad_input_is_one_line(arguments, stdin, cause):
    done = pace("solve", *arguments, stdin=stdin)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_sigterm_ends_an_exact_run_in_silence(hard_graph):
    command = pace_command("solve", hard_graph, "-v")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=ROOT) as run:
        assert b"reduced" in run.stderr.readline()
        run.terminate()
        assert (run.stdout.read(), run.wait()) == (b"", -signal.SIGTERM)


@pytest.mark.parametrize(
    ("instance", "solution", "status", "words"),
    [
        (PATH, "c fine\n1\n2\n", 0, "valid"),
        (PATH, "1\n1\n", 1, "vertex 3 is not dominated"),
        (PATH, "2\n2\n", 1, "announces 2"),
        (PATH, "2\n2\n2\n", 1, "twice"),
        (PATH, "1\n4\n", 1, "no vertex"),
        ("p hs 3 2\n1\n2 3\n", "1\n1\n", 1, "set 2 (2, 3) is not hit"),
        ("p hs 3\n", "0\n", 2, "header"),
    ],
)
def test_verify(tmp_path, instance, solution, status, words):
    (tmp_path / "instance").write_text(instance)
    done = pace("verify", tmp_path / "instance", "-", stdin=solution)
    assert done.returncode == status
    assert words in done.stdout + done.stderr
