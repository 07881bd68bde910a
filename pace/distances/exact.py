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
        if all((np.rint(part * scale) / scale == part).all() for part in (flat[:_GLANCE], flat)):
            return scale
    return None


def widened(values: Array) -> Array:
    """As doubles. A narrow float for 0.1 becomes 0.1, and not 0.10000000149."""
    if values.dtype.kind != "f" or values.itemsize >= 8:
        return values.astype(float)
    distinct, places = np.unique(values, return_inverse=True)
    return distinct.astype(str).astype(float)[places].reshape(values.shape)
