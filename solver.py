#!/usr/bin/env python3
"""`python solver.py ARGS` is `pace solve ARGS`."""

import os
import sys
from importlib.util import find_spec

HERE = os.path.dirname(os.path.realpath(__file__))
VENV = os.path.join(HERE, ".venv")

if __name__ == "__main__":
    if sys.version_info[:2] < (3, 10) or not all(map(find_spec, ("numba", "pysat"))):
        python = os.path.join(VENV, "bin", "python")
        if os.path.exists(python) and os.path.realpath(sys.prefix) != os.path.realpath(VENV):
            os.execv(python, [python, __file__, *sys.argv[1:]])
        sys.exit(f"pace: its packages are not installed: run 'make install' in {HERE}")
    from pace.cli import main

    main(["solve", *sys.argv[1:]])
