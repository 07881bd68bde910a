"""The flags that settle what a file leaves open."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None  # whether a table's first row names its columns
    directed: bool | None = None
    zero_based: bool = False
    ignore_count: bool = False
    label: str | None = None  # the attribute that names a node
    wants_sets: bool = False
    wants_graph: bool = False
    wants_pairs: bool = False  # of a table
    wants_either: bool = False  # a graph or sets, as partial domination takes
    wants_injections: bool = False  # of a power grid
    columns: str | None = None  # as in "test,file+line"
    split: str | None = None  # the mark between the names in a cell, or "none"
    rows: str | None = None  # of a matrix: "sites" or "clients"
    row_names: bool | None = None
    decimal: str | None = None  # "point" or "comma", where a column fits both
    sheet: str | None = None
    radius: Decimal | None = None  # infinite for a problem that seeks the radius
    sites: str | None = None  # a file
    length: str | None = None  # the column or attribute of a graph's edges
    ext_grid_injects: bool = False
