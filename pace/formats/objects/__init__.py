"""Python objects as input to the library.

A reading is either the only one that fits, or a warning says what was read and how to change it.

A matrix as `sets`:
- SciPy sparse -> a stored 0 is no entry. Any other number is one, with a warning unless it is 1
- Boolean: NumPy, or rows of truth values in a list or a mapping -> a masked cell is False, with a
  warning; a missing one is refused
- rows that map names to truth values -> the names are the columns
- numbers, all 0 or 1, in more than two columns -> ambiguous and refused: pass `numpy.array(A,
  dtype=bool)`
- numbers, some fractional, infinite or NaN -> refused: for distances, pass
  `Distances(A).within(radius)`
- other numbers -> each row lists its elements. Arrays get a warning, and so do lists that hold
  floats, only 0 and 1, or, from three columns on, a repeat in a row or a diagonal of zeros

Other lists of integers are sets without a warning, so apply the radius to whole distances yourself.
A row that is a `set` always lists elements.

A Series or a table as `sets`:
- Boolean columns -> a matrix, with the columns' names as elements. The index names the rows, or a
  single column of another kind does
- a Series or column of lists -> a set per cell, named by the index or by a second column
- a Series of single values whose index repeats, as `explode` leaves it -> the index names a set,
  and the value is one of its elements
- two columns of single values -> pairs. The headers `set` and `element` say which is which; with
  `site` and `client`, or `test` and `requirement`, the sites or tests are chosen. With other
  headers, `set_cover` and `max_coverage` choose from the first column, with a warning, and the
  other functions refuse. A pair with a gap is an empty set, or an element in no set
- any other -> refused. A long table of distances goes to `Distances.from_table`

Rows of the same name merge into one set, with a warning. The exception is a Boolean DataFrame whose
columns are chosen: each of its rows stays a set, also with a warning.

One of the sets:
- a string, or bytes -> its letters, with a warning. Refused if it holds white space or one of
  `,;/:+` or a bar
- a mapping to numbers or strings -> its keys, with a warning. Refused if all sets have the same
  keys, as in a matrix of distances
- a list with NaN, `NA` or `NaT` -> refused. `None` is an element, with a warning, but is refused in
  a Series or table
- an edge of `G.edges` -> its two ends, without key or data

As `G`, a sparse matrix is an adjacency matrix, which must be symmetric; for a dense one, pass
`scipy.sparse.csr_array(A)`. `partial_dominating_set` takes a graph or sets. A square matrix with a
gap in its diagonal could be either, unless its rows and columns have different names: it is a graph
if sparse and symmetric, with a warning, sets if dense and not symmetric, and else refused.
"""

from pace.formats.objects.frames import is_frame, whole_frame
from pace.formats.objects.graphs import from_graph, from_networkx, is_pandapower
from pace.formats.objects.sets import from_graph_or_sets, from_named_sets, from_sets, from_source

__all__ = [
    "from_graph",
    "from_graph_or_sets",
    "from_named_sets",
    "from_networkx",
    "from_sets",
    "from_source",
    "is_frame",
    "is_pandapower",
    "whole_frame",
]
