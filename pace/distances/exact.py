"""Decimals as integers, so that distances which are equal on paper are equal as floats."""

import numpy as np

from pace.compiled.jit import Array

_MOST_PLACES = 12
_GLANCE = 1000  # values, which mostly show that a scale does not fit


def decimal_scale(values: Array, most: float) -> int | None:
    """The least power of ten that makes all values whole, and none larger than `most`.

    A float counts as the decimal that it prints as.
    """
    flat = values.ravel()
    largest = float(np.abs(flat).max(initial=0))
    for scale in (10**places for places in range(_MOST_PLACES + 1)):
        if largest * scale > most:
            break
        if all(is_whole(part, scale).all() for part in (flat[:_GLANCE], flat)):
            return scale
    return None


def decimal_scales(rows: Array, most: float) -> Array:
    """As `decimal_scale` for each row, with infinity where there is none."""
    scales, largest = np.full(len(rows), np.inf), np.abs(rows).max(axis=1, initial=0)
    for scale in (10.0**places for places in range(_MOST_PLACES, -1, -1)):
        scales[(largest <= most / scale) & is_whole(rows, scale).all(axis=1)] = scale
    return scales


def finest_scale(total: float, most: float) -> int:
    """The largest power of ten, if any, that keeps the total at or below `most`."""
    fitting = (10**places for places in range(_MOST_PLACES + 1) if total * 10**places <= most)
    return max(fitting, default=1)


def is_whole(values: Array, scale: float) -> Array:
    return np.rint(values * scale) / scale == values


def widened(values: Array) -> Array:
    """The values as doubles. A narrow float for 0.1 becomes 0.1, and not 0.10000000149."""
    if values.dtype.kind != "f" or values.itemsize >= 8:
        return values.astype(float)
    distinct, places = np.unique(values, return_inverse=True)
    return distinct.astype(str).astype(float)[places].reshape(values.shape)
