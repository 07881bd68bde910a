"""From Python to machine code. Only this package imports Numba, and only when it must compile.

`compiler` and `entry` are the driver, and they alone use Numba's internals. `plain` does their work
through the documented interfaces. Both share the rest: `signatures`, `references`, and the modules
with the LLVM code for the functions of their namesakes one level up.
"""
