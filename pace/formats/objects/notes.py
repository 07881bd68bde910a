"""Warnings about a reading, and the advice that several of them share."""

import inspect
import warnings

BY_NAME = "dict(zip(names, values))"
BY_RADIUS = (
    "for distances A, pass (0 <= A) & (A <= radius), of which set_cover and max_coverage choose"
    " rows and the other functions columns"
)


def note(message: str) -> None:
    """Warn at the line that called the library, however deep the reader is."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("pace."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
