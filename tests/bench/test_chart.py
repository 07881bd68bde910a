"""The README's chart and the manual's tables come from the stored tournaments."""

import subprocess
import sys

import chart
import pytest
from support import ROOT


@pytest.mark.parametrize("name", chart.TITLES)
def test_the_manual_has_the_counts_of_the_stored_results(name):
    rounds = chart.rounds_of(chart.RESULTS / f"{name}.jsonl")
    manual = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    for solver, times in chart.solved_times(rounds).items():
        assert f"| {solver} | {len(times)} of {len(rounds)} |" in manual


def test_the_script_draws_each_solver(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "chart.py", tmp_path / "a.svg"], check=True)
    picture = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert all(f">{solver}: " in picture for solver in chart.STYLES)
