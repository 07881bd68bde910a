"""Lists every Nth instance of each family: `python scripts/sample.py FOLDER N`"""

import sys
from collections import Counter
from pathlib import Path

from pace.bench.cases import find_cases

if __name__ == "__main__":
    seen: Counter[str] = Counter()
    for case in find_cases([Path(sys.argv[1])]):
        if seen[case.family] % int(sys.argv[2]) == 0:
            print(case.path)
        seen[case.family] += 1
