"""Which of a suite's tests run all the lines that the whole suite runs? Writes tests.png.

The suite is that of NetworkX's shortest paths, which comes with the package.
"""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import coverage
import matplotlib.pyplot as plt
from matplotlib.ticker import PercentFormatter

import pace

PACKAGE = "networkx.algorithms.shortest_paths"
SETTINGS = """
[run]
dynamic_context = test_function
include = */shortest_paths/*
"""


def lines_by_test() -> dict[str, set[tuple[str, int]]]:
    """Run the suite under coverage.py, whose contexts say which tests ran each line."""
    lines = defaultdict(set)
    with TemporaryDirectory() as folder:
        Path(folder, ".coveragerc").write_text(SETTINGS)
        command = [sys.executable, "-m", "coverage", "run", "-m", "pytest", "--pyargs", PACKAGE]
        subprocess.run(
            [*command, "-p", "no:cacheprovider"], cwd=folder, stdout=subprocess.DEVNULL, check=True
        )
        data = coverage.CoverageData(Path(folder, ".coverage"))
        data.read()
        for file in map(Path, data.measured_files()):
            if file.parent.name != "tests":  # or each test would be needed for its own lines
                for line, tests in data.contexts_by_lineno(str(file)).items():
                    for test in filter(None, tests):  # imports run outside of any test
                        lines[test].add((file.name, line))
    return lines


def draw(curve: list[pace.Result], tests: int) -> None:
    figure, axes = plt.subplots(figsize=(7, 3.6))
    budgets, shares = range(len(curve)), [result.coverage for result in curve]
    axes.plot([*budgets, tests], [*shares, 1], color="#0072b2")
    axes.plot(budgets[-1], 1, "o", color="#d55e00", label=f"{budgets[-1]} tests run every line")
    axes.set(xlabel=f"the best tests of {tests}", ylabel="of the lines that the suite runs")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.25)
    axes.legend(loc="lower right", frameon=False)
    figure.savefig("tests.png", dpi=100, bbox_inches="tight")


lines = lines_by_test()
fewest = pace.set_cover(lines)
curve = pace.coverage_curve(lines, range(fewest.value + 1))

kept = set().union(*(lines[test] for test in fewest.vertices))
print(f"{fewest.value} of {len(lines)} tests run all {len(kept)} lines")
print("no line is lost:", kept == set().union(*lines.values()))
print(f"the best 10 run {curve[10].coverage:.0%} of them")
print("all proven:", all(result.optimal for result in (fewest, *curve)))
draw(curve, len(lines))
