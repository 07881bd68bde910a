"""Boolean matrices of NumPy, and the sparse ones of SciPy, which is not imported."""

from typing import Any

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.limits import check_size
from pace.formats.objects.labels import Family, Labels


def is_sparse(matrix: object) -> bool:
    return hasattr(type(matrix), "tocoo")


def is_incidence(matrix: object) -> bool:
    return is_sparse(matrix) or (isinstance(matrix, np.ndarray) and matrix.dtype == np.bool_)


def from_incidence(matrix: Any) -> Family:
    """Row i is the set of the columns in which it is not 0. A stored 0 is no entry either."""
    if len(matrix.shape) != 2:
        raise InputError(f"expected a matrix, not an array of shape {matrix.shape}")
    height, width = matrix.shape
    check_size(max(height, width), matrix.nnz if is_sparse(matrix) else 0)
    if is_sparse(matrix):
        matrix = matrix.tocsr(copy=True)
        matrix.sum_duplicates()
        if np.isnan(matrix.data).any():
            raise InputError("the matrix holds NaN: write 0 for no entry")
        if ((matrix.data != 0) & (matrix.data != 1)).any():
            note(
                "every number but 0 in the sparse matrix is read as an entry: pass A != 0, or for"
                " distances a Boolean matrix of those within the radius"
            )
    elif hasattr(matrix, "mask") and matrix.mask.any():
        note("the masked cells are read as False: pass A.filled(False) or A.filled(True)")
    rows, columns = matrix.nonzero()
    return Family.of(csr.from_pairs(rows, columns, height), Labels(range(width)))
