import json
import os
import pty
import signal
import subprocess

from support import ROOT, pace, pace_command


def start(*arguments, **streams):
    return subprocess.Popen(pace_command("solve", *arguments), cwd=ROOT, **streams)


def read_until(terminal, words):
    seen = b""
    while words not in seen:
        seen += os.read(terminal, 4096)
    return seen


def test_a_time_limit_gives_status_3_and_a_bound(hard_graph):
    done = pace("solve", hard_graph, "--time-limit", 2)
    assert (done.returncode, done.stderr) == (3, "")
    assert "lower bound" in done.stdout.splitlines()[0]
    assert pace("verify", hard_graph, "-", stdin=done.stdout).returncode == 0
    answer = json.loads(pace("solve", hard_graph, "--time-limit", 0, "--json", status=3).stdout)
    assert not answer["optimal"]
    assert 0 < answer["bound"] < answer["value"]


def test_the_heuristic_track_answers_sigterm(hard_graph):
    with start(
        hard_graph, "--heuristic", "-v", stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stderr.readline()
        run.terminate()
        answer = run.communicate()[0]
    assert run.returncode == 0
    assert pace("verify", hard_graph, "-", stdin=answer).returncode == 0


def test_sigterm_before_the_input_is_read(hard_graph):
    with start("--heuristic", stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdin.write(b"c padding\n" * 50_000)  # more than a pipe holds, so it is being read
        run.stdin.flush()
        run.terminate()
        answer = run.communicate(hard_graph.read_bytes())[0]
    assert run.returncode == 0
    assert pace("verify", hard_graph, "-", stdin=answer).returncode == 0


def test_a_terminal_shows_progress_and_ctrl_c_gives_the_best_set(hard_graph):
    terminal, device = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "TTY_COMPATIBLE": "1"}
    with start(hard_graph, stdout=subprocess.PIPE, stderr=device, env=environment) as run:
        os.close(device)
        assert b"lower bound" in read_until(terminal, b"pieces left: 1   lower bound")
        run.send_signal(signal.SIGINT)
        answer = run.communicate()[0]
    assert run.returncode == 3
    assert pace("verify", hard_graph, "-", stdin=answer).returncode == 0


def test_a_terminal_on_stdin_gets_the_usage():
    _, device = pty.openpty()
    with start(stdin=device, stderr=subprocess.PIPE) as run:
        assert b"usage" in run.communicate()[1]
    assert run.returncode == 2


def test_a_closed_pipe_ends_in_silence():
    with start("instances/mesh.gr", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 128 + signal.SIGPIPE)
