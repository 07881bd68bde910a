#!/usr/bin/env python3
"""pace for a grader: `python3 solver.py < instance`. It needs no install, and writes no file."""

import os
import sys

HERE = os.path.dirname(os.path.realpath(__file__))
# The levels of x86-64 that have kernels here, best first, each with its flags in /proc/cpuinfo.
LEVELS = {
    "x86-64-v3": "avx avx2 bmi1 bmi2 f16c fma abm movbe xsave popcnt ssse3 sse4_1 sse4_2",
    "x86-64": "",
}
FEATURES = {"x86-64-v3": "+ssse3,+sse4.1,+sse4.2,+avx,+avx2", "x86-64": "+sse2"}


def best_level() -> str:
    try:
        with open("/proc/cpuinfo") as lines:
            flags = next((line for line in lines if line.startswith("flags")), "").split()
    except OSError:
        flags = []
    return next(level for level, needed in LEVELS.items() if set(needed.split()) <= set(flags))


def environment(level: str, folder: str = HERE) -> "dict[str, str]":
    kernels = os.path.join(folder, "kernels")
    chosen = {"CPU_NAME": level, "CPU_FEATURES": FEATURES[level], "CACHE_DIR": kernels}
    return {f"NUMBA_{name}": value for name, value in chosen.items()}


if __name__ == "__main__":
    with open(os.path.join(HERE, "PYTHON")) as file:
        if (built := file.read().strip()) != sys.implementation.cache_tag:
            sys.exit(f"pace: this archive is built for {built}, not {sys.implementation.cache_tag}")
    os.environ.update(environment(best_level()))
    sys.path.insert(0, os.path.join(HERE, "lib"))
    from pace.cli import main

    main(["solve", *sys.argv[1:]])
