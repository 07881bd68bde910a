"""The OR-Library's railway set cover: the counts, then the cost and the rows of each column."""

from pace.compiled import csr
from pace.core.inputs import Hypergraph
from pace.formats.numbered.numbers import counted_lists, read_numbers, rows_and_columns
from pace.formats.options import ReadOptions


def read(text: bytes, options: ReadOptions) -> Hypergraph:
    numbers = read_numbers(text)
    rows, columns = rows_and_columns(numbers.lines.items)
    values = numbers.lines.items[2:]
    covers, fronts = counted_lists(values, columns, 1, rows, ("column", "row"))
    costs = numbers.weights(values[fronts])
    return Hypergraph(range(1, columns + 1), csr.transpose(covers, rows), costs)
