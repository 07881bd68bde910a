"""Which engine gets which piece.

`features` measures a piece, `plan` turns that into engines and shares, and `schedule` runs the plan
on the engines of `catalog`, with the forecasts of `outlook`.
"""
