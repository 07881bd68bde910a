"""The Numba machinery: how kernels are compiled and cached, and the flat structures they use.

Only `compiled/lowering/` imports Numba. Its `compiler.py` and `entry.py` are our *driver*, which
uses Numba's internals so that a warm run loads machine code through llvmlite alone. `plain.py` runs
the same kernels through `numba.njit` and `numba.extending`, and `compiled/mode.py` chooses between
the two. The other modules there serve both, and import only from Numba's documented modules.
"""
