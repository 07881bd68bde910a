"""Advice that several notes and refusals share."""

BY_NAME = "dict(zip(names, values))"
BY_RADIUS = (
    "for distances A, see pace.Distances, or pass (0 <= A) & (A <= radius), of which set_cover and"
    " max_coverage choose rows and the other functions columns"
)
