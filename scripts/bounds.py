"""Value and bound of each instance in a time limit: `python scripts/bounds.py SECONDS PATH...`

A tournament tells only whether a run ends with a proof. This tells how close the others come.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

from pace.bench.cases import Case, find_cases


def row(case: Case, seconds: str) -> list[object]:
    command = [sys.executable, "-m", "pace", "solve", str(case.path.resolve()), *case.options]
    began = time.monotonic()
    printed = subprocess.run(
        [*command, "--json", "--time-limit", seconds], cwd=case.folder, stdout=subprocess.PIPE
    ).stdout
    taken, answer = round(time.monotonic() - began, 2), json.loads(printed)
    known = case.best_known if case.optimum is None else case.optimum
    return [case.name, " ".join(case.options), answer["value"], answer["bound"], known, taken]


if __name__ == "__main__":
    print("file", "options", "value", "bound", "best known", "seconds", sep="\t")
    for case in find_cases([Path(path) for path in sys.argv[2:]]):
        print(*row(case, sys.argv[1]), sep="\t", flush=True)
