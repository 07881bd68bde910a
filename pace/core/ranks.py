"""Small integers in place of weights of any length, for code that only compares them."""

import numpy as np

from pace.compiled.jit import Array

_FLOAT_BITS = 1000  # an integer of this length still converts to a float


def ranks(weights: Array) -> Array:
    """Integers from 1 that compare as the weights do."""
    if weights.dtype != object:
        return np.unique(weights, return_inverse=True)[1] + 1
    # Python's integers sort slowly, and keep other threads waiting. So they only break the ties
    # that sorting floats leaves.
    excess = max(weights.max(initial=0).bit_length() - _FLOAT_BITS, 0)
    rough = (weights >> excess if excess else weights).astype(float)
    order = np.argsort(rough)
    rises = np.diff(rough[order], prepend=-1) > 0
    tied = np.flatnonzero(~(rises & np.roll(rises, -1)))
    order[tied] = order[tied][np.argsort(weights[order[tied]], kind="stable")]
    rises[tied[1:]] = weights[order[tied[1:]]] != weights[order[tied[:-1]]]
    result = np.empty_like(order)
    result[order] = np.cumsum(rises)
    return result
