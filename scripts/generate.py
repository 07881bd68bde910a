"""Seeded instances of the families that the solver is tuned for, with shuffled vertex numbers.

python scripts/generate.py geometric 2000 --seed 1 > geometric.gr
python scripts/generate.py shuffle --seed 1 < instance.gr > renumbered.gr
"""

import argparse
import random
import sys

from generators.families import FAMILIES, parse, shuffled_text


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("family", choices=[*FAMILIES, "shuffle"])
    parser.add_argument("size", type=int, nargs="?", default=100, help="vertices, or SAT variables")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    if options.family == "shuffle":
        instance = parse(sys.stdin.read())
    else:
        instance = FAMILIES[options.family](options.size, rng)
    sys.stdout.write(shuffled_text(instance, rng))


if __name__ == "__main__":
    main()
