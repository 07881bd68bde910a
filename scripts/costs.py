"""Gives graphs random weights and demands of 2: `python scripts/costs.py FOLDER GRAPH...`

The new folder has the families `weights` and `demands`, for `calls.py` or a tournament.
"""

import random
import sys
from pathlib import Path

from pace.bench.cases import TABLE
from pace.formats.files import read_instance
from pace.formats.options import ANYTHING, ReadOptions

_HEAVIEST = 200
_VARIANTS = (
    ("weights", "--weights {}"),
    ("weights", "--weights {} --problem vc"),
    ("demands", "--times 2 --cap-times"),
    ("demands", "--times 2 --cap-times --weights {}"),
)


def main() -> None:
    folder, *graphs = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir()
    rng, rows = random.Random(0), ["file\tfamily\toptions\n"]
    for index, graph in enumerate(graphs):
        weights = folder / f"{index}.w"
        vertices = read_instance(str(graph), ReadOptions(), ANYTHING).labels
        weights.write_text("".join(f"{one} {rng.randint(1, _HEAVIEST)}\n" for one in vertices))
        rows += [f"{graph}\t{name}\t{flags.format(weights.name)}\n" for name, flags in _VARIANTS]
    (folder / TABLE).write_text("".join(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
