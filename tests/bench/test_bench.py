import csv
import gzip
import json
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest
from support import ROOT, pace, pace_command

from pace.bench import scoring
from pace.bench.records import Journal, Limits, Record, Status

PATH = "p ds 3 2\n1 2\n2 3\n"
RIGHT = "print(1, 2, sep='\\n')"
STUBBORN = "import signal, time; signal.signal(15, signal.SIG_IGN); time.sleep(600)"


def solver(name, program):
    return "--solver", f"{name}={shlex.join([sys.executable, '-S', '-c', program])}"


def results(out):
    path = out / "results.jsonl"
    lines = path.read_text().splitlines(keepends=True) if path.exists() else []
    return [json.loads(line) for line in lines if line.endswith("\n")]


def wait_for(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.1)
    pytest.fail("it never happened")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/a.gr.gz").write_bytes(gzip.compress(PATH.encode()))
    (tmp_path / "data/expected.tsv").write_text("file\tfamily\toptimum\na.gr.gz\tpaths\t1\n")
    return tmp_path / "data"


def test_every_outcome_is_told_apart(folder, tmp_path):
    programs = {
        "solved": "import os, sys; assert len(os.sched_getaffinity(0)) == 1;"
        f"assert sys.stdin.read() == {PATH!r}; {RIGHT}",
        "wrong": "print(2, 1, 2, sep='\\n')",
        "invalid": "print(1, 1, sep='\\n')",
        "crashed": "raise SystemExit('broken')",
        "out of memory": "import time; held = b'x' * 300_000_000; time.sleep(600)",
        "timed out": STUBBORN,
    }
    entered = [word for name, program in programs.items() for word in solver(name, program)]
    done = pace(
        "bench",
        folder,
        *entered,
        "--timeout",
        3,
        "--grace",
        0.2,
        "--memory",
        0.2,
        "--out",
        tmp_path,
    )
    assert done.returncode == 1
    assert {row["solver"]: row["status"] for row in results(tmp_path)} == {
        name: name for name in programs
    }


def test_a_better_answer_of_another_solver_makes_one_wrong(tmp_path):
    (tmp_path / "a.gr").write_text(PATH)
    done = pace(
        "bench",
        tmp_path / "a.gr",
        "--solver",
        "pace",
        *solver("poor", "print('2\\n1\\n2')"),
        "--out",
        tmp_path,
    )
    assert done.returncode == 1
    assert "poor on" in done.stderr


def test_no_process_is_left_behind(folder, tmp_path):
    program = (
        "import subprocess; child = subprocess.Popen(['sleep', '600'], start_new_session=True);"
        f"open({str(tmp_path / 'pid')!r}, 'w').write(str(child.pid)); {RIGHT}"
    )
    assert pace("bench", folder, *solver("parent", program), "--out", tmp_path).returncode == 0
    assert not Path("/proc", (tmp_path / "pid").read_text()).exists()


def test_a_killed_tournament_takes_its_solver_along(folder, tmp_path):
    marker = tmp_path / "pid"
    program = f"import os; open({str(marker)!r}, 'w').write(str(os.getpid())); {STUBBORN}"
    command = pace_command("bench", folder, *solver("slow", program), "--out", tmp_path)
    with subprocess.Popen(command, cwd=ROOT) as bench:
        wait_for(lambda: marker.exists() and marker.read_text())
        bench.kill()
    wait_for(lambda: not Path("/proc", marker.read_text()).exists())


def test_resuming_reuses_only_what_matches(folder, tmp_path):
    def run(program=RIGHT, timeout=20):
        entered = *solver("one", RIGHT), *solver("two", program)
        assert (
            pace("bench", folder, *entered, "--timeout", timeout, "--out", tmp_path).returncode == 0
        )
        return results(tmp_path)

    first = run()
    journal = tmp_path / "results.jsonl"
    journal.write_bytes(journal.read_bytes()[:-30])
    resumed = run()
    assert (len(resumed), resumed[0]) == (2, first[0])
    assert len(run()) == 2
    assert len(run(RIGHT + " ")) == 3
    assert len(run(timeout=21)) == 5


def test_results_of_format_1_still_open(tmp_path):
    stored = shutil.copy(ROOT / "tests/bench/format-1.jsonl", tmp_path)
    journal = Journal(Path(stored))
    journal.close()
    assert [(record.status, record.value) for record in journal.records.values()] == [
        (Status.SOLVED, 1)
    ]


def test_names_stay_text(tmp_path):
    for name in ("=1+1.gr", "<b>.gr", "$(touch x).gr"):
        (tmp_path / name).write_text(PATH)
    done = pace("bench", ".", *solver("[bold]<i>", RIGHT), *solver("other", RIGHT), cwd=tmp_path)
    assert done.returncode == 0
    assert "[bold]<i>" in done.stdout
    page = (tmp_path / "bench-results/report.html").read_text()
    assert "&lt;b&gt;.gr" in page
    assert "<b>" not in page
    assert "<i>" not in page
    with (tmp_path / "bench-results/results.csv").open() as file:
        assert "'=1+1.gr" in [row["instance"] for row in csv.DictReader(file)]


def test_scores():
    blank = Record("", "", [], "", "a", [], Limits(10, 1, 1), True, None, None, Status.SOLVED)
    scores = [
        scoring.heuristic_score(replace(blank, value=value, vertices=vertices), 10)
        for value, vertices in ((10, 100), (15, 100), (20, 100), (30, 100), (12, 14))
    ]
    assert scores == [1, 0.25, 0, 0, 0.25]

    quick = replace(blank, heuristic=False, seconds=2.5)
    late = replace(quick, solver="b", status=Status.TIMED_OUT, seconds=11)
    table = scoring.standings([[late, quick]], "b")
    assert [(row.solver, row.solved, row.ratio) for row in table] == [("a", 1, 0.25), ("b", 0, 1)]


@pytest.mark.parametrize("peer", ["rc2", "highs"])
def test_the_peers_agree_with_the_table(peer, tmp_path):
    command = shlex.join([sys.executable, f"scripts/peer_{peer}.py"])
    files = "instances/geometric.gr", "instances/sets.hgr"
    assert pace("bench", *files, "--solver", f"peer={command}", "--out", tmp_path).returncode == 0
    assert [row["status"] for row in results(tmp_path) if row["optimum"]] == ["solved"] * 2


def test_a_cluster_records_each_job_once_when_a_worker_dies(tmp_path):
    for index in range(8):
        (tmp_path / f"{index}.gr").write_text(PATH)
    started, address = tmp_path / "started", tmp_path / "scheduler.json"
    # Worker a stays in its first job until it is killed, and b waits for it to get there.
    program = (
        f"import os, time; name, log = os.environ['WORKER'], {str(started)!r}\n"
        "open(log, 'a').write(name)\n"
        f"while name == 'a' or 'a' not in open(log).read(): time.sleep(0.05)\n{RIGHT}"
    )
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        address,
    ]

    def dask(*arguments, worker=""):
        command = [sys.executable, "-m", "dask", *arguments, *common]
        environment = {"WORKER": worker, "PYTHONPATH": str(ROOT)}
        return subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL, cwd=tmp_path)

    cluster = [dask("scheduler", "--port", "0")]
    try:
        cluster += [dask("worker", "--no-nanny", "--nthreads", "1", worker=name) for name in "ab"]
        wait_for(lambda: address.exists() and address.read_text().endswith("}"))
        flags = "--scheduler", json.loads(address.read_text())["address"], "--out", tmp_path
        cluster.append(
            subprocess.Popen(
                pace_command("bench", tmp_path, *solver("s", program), *flags), cwd=ROOT
            )
        )
        wait_for(lambda: started.exists() and "a" in started.read_text())
        cluster[1].kill()
        assert cluster[-1].wait(200) == 0
    finally:
        for process in cluster:
            process.kill()
            process.wait()
    assert len(started.read_text()) > 8
    assert sorted(Path(row["instance"]).stem for row in results(tmp_path)) == list("01234567")
    assert {row["status"] for row in results(tmp_path)} == {"solved"}
