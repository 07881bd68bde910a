"""The OR-Library's set cover: the counts, each column's cost, then the columns of each row."""

from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.formats.numbered.numbers import counted_lists, read_numbers, rows_and_columns
from pace.formats.options import ReadOptions


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    numbers = read_numbers(text)
    values = numbers.lines.items
    rows, columns = rows_and_columns(values)
    costs = values[2 : 2 + columns]
    if len(costs) < columns:
        raise InputError(f"the input ends after {len(costs)} of the {columns} costs")
    sets, _ = counted_lists(values[2 + columns :], rows, 0, columns, ("row", "column"))
    return Hypergraph(range(1, columns + 1), sets, numbers.weights(costs))
