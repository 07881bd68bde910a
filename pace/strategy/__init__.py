"""Which engine gets which piece.

`features` measures a piece, `plan` gives it a class and first shares, and `schedule` runs the
engines of `catalog` in a `race`, which moves the shares. `thresholds` has the options.
"""
