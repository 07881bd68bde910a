"""From Python to machine code. Only this package imports Numba, and only when it must compile.

Each module but `compiler` has the LLVM code for the functions of its namesake one level up.
"""
