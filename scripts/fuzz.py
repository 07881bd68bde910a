"""Solves random cases, compares with an oracle, and shrinks a failure to a small file.

NUMBA_BOUNDSCHECK=1 python scripts/fuzz.py --seconds 1800 --seed 1
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

from fuzzing import large, small

from pace.cli.compile import warm_up


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    parser.add_argument("--cases", type=int, default=10**9)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--out", type=Path, default=Path("fuzz-failures"))
    parser.add_argument("--large", action="store_true", help="100,000 to a million vertices")
    warm_up()  # so that compiling takes none of the seconds
    options, used, began = parser.parse_args(), Counter[str](), time.monotonic()
    for seed in range(options.seed, options.seed + options.cases):
        if (
            cause := large.fault(seed, used)
            if options.large
            else small.tried(seed, used, options.out)
        ):
            print(f"seed {seed}: {cause}")
            return 1
        if time.monotonic() - began > options.seconds:
            break
    print(f"no fault in {seed + 1 - options.seed} cases, of which each of these took part in:")
    print(*(f"{count:9} {name}" for name, count in sorted(used.items())), sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
