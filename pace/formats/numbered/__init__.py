"""Formats that count their vertices first, and then call them by number.

Isolated vertices, self-loops, repeated edges or sets, and N = 0 are valid. In PACE, DIMACS and
Matrix Market files, edges may be listed in both directions, with M counting the lines or the
distinct edges. Lines that start with `#` or `%` are comments, and in PACE files those with `c`.
Blank lines are skipped, so a listed set cannot be empty. Only in METIS is a blank line a vertex.
"""
