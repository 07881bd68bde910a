"""`pace.read`: files as input to the library."""

import os
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any, Literal

from pace.core.errors import InputError
from pace.core.notes import Note, held_notes, in_keywords
from pace.core.result import Number

if TYPE_CHECKING:  # importing the package must not load NumPy
    from pace.core.inputs import Graph, Hypergraph
    from pace.formats.options import Accepted, ReadOptions
    from pace.problems.catalog import Kind
    from pace.problems.question import Question

Path = str | os.PathLike[str]

_SWITCHES = {"header", "row_names", "directed", "zero_based", "ignore_count", "all_propagating"}
_SWITCHES |= {"ext_grid_injects"}


def read(
    path: Path | Any,
    *,
    problem: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    directed: bool | None = None,
    zero_based: bool = False,
    ignore_count: bool = False,
    label: str | None = None,
    radius: Number | str | None = None,
    sites: Path | None = None,
    length: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    split: str | None = None,
    rows: Literal["sites", "clients"] | None = None,
    row_names: bool | None = None,
    decimal: Literal["point", "comma"] | None = None,
    sheet: str | None = None,
    ext_grid_injects: bool = False,
    all_propagating: bool = False,
    weights: Path | None = None,
    demand_weights: Path | None = None,
    times: Path | None = None,
    penalty: Path | None = None,
    weight_column: str | int | None = None,
    include: Path | None = None,
    exclude: Path | None = None,
    non_propagating: Path | None = None,
) -> "Input":
    """Any file that the command reads, a table or a pandapower net, as input for every function.

    The format is recognised from the content. Where several readings fit, a warning or the error
    names the keyword that settles it. The file's own weights and a grid's injections count.

    Args:
        path: The file, which may be packed; a table of pandas, Polars or Arrow; or a net.
        problem: A name as for ``--problem``. Without it, a table is read as the function that gets
            it needs it, so its warnings may come only then. With it they come now, and
            `partial_dominating_set` takes that reading.
        format: A name as for ``--format``, such as "edges", "matrix" or "points".
        encoding: The code page of the names, if it is not UTF-8 or UTF-16.
        header: Whether a table's first row names its columns.
        directed: Whether a vertex dominates only its successors.
        zero_based: A numbered format counts from 0.
        ignore_count: Accept another number of lines than the header announces.
        label: The attribute or column that names the vertices or points, in place of their ids.
        radius: For distances: a site reaches the clients within it, as in 500 or "2km".
        sites: A file of the points or vertices that may be chosen, if not all.
        length: The column or attribute of a graph's edges whose shortest paths are the distances.
        columns: Names, or numbers from 1: of the sites, the clients and the distance, or of an
            edge's ends, or of a point's coordinates.
        split: The mark between the names in a cell, or "none".
        rows: Which side the rows of a matrix are.
        row_names: Whether a matrix's first column names its rows.
        decimal: The decimal mark, where 1.400 fits both.
        sheet: The sheet of a workbook.
        ext_grid_injects: In a pandapower net, the external grid's bus has an injection.
        all_propagating: Ignore a grid's injections.
        weights: A file of what each vertex or site costs, or a column of the points.
        demand_weights: A file of what each vertex or client is worth, or a column of the points.
        times: A file of how often each must be covered, or a column of the points.
        penalty: A file of what each costs if it stays unmet, or a column of the points.
        weight_column: Which column of such a file holds the numbers.
        include: A file of the vertices that must be chosen, one per line.
        exclude: A file of those that must not be chosen.
        non_propagating: A file of the buses with an injection.

    Returns:
        An object to pass in place of a graph, sets or distances. Its ``repr`` says what was read.

    Raises:
        InputError: No reading fits the file, or an option is malformed.

    Example:
        >>> pace.power_dominating_set(pace.read("instances/feeder.m")).value
        1
        >>> sorted(pace.set_cover(pace.read("instances/sites.csv", radius=500)).vertices)
        ['Harbour', 'Market']
    """
    options = {name: value for name, value in locals().items() if value is not None}
    from pace.core import forks

    with forks.at_work():
        return Input(options.pop("path", None), **options)


class Input:
    """What `read` returns. It has no public members."""

    def __init__(self, origin: Any, problem: str | None = None, **given: Any) -> None:
        from pace.formats.files import content_of
        from pace.formats.objects import is_frame, is_pandapower, whole_frame
        from pace.formats.options import ReadOptions
        from pace.problems.catalog import DEFAULT, PROBLEMS
        from pace.problems.loading import SideFiles

        given = {name: _option(name, value) for name, value in given.items()}
        files = {name: given.pop(name) for name in vars(SideFiles()) if name in given}
        self._options, self._files = ReadOptions(**given), SideFiles(**files)
        self._kind = PROBLEMS[_option("problem", problem)] if problem else None
        self._readings: dict[Any, tuple[Graph | Hypergraph, list[Note]]] = {}
        self._latest: Graph | Hypergraph | None = None
        self._path = None if is_pandapower(origin) or is_frame(origin) else _option("path", origin)
        with in_keywords():
            if is_frame(origin):
                origin = whole_frame(origin)
            self._content = origin if self._path is None else content_of(self._path)
            if self._kind or {"radius", "rows"} & given.keys():
                self._kind = self._kind or PROBLEMS["set-cover"]
                self._source(self._kind)
            else:
                self._check([DEFAULT, *map(PROBLEMS.__getitem__, ("hs", "set-cover", "center"))])

    def __repr__(self) -> str:
        from pace.formats.summary import summary

        assert self._latest
        origin = "" if self._path is None else f" from {self._path!r}"
        return f"<pace input{origin}, read from {summary(self._latest)}>"

    @property
    def has_weights(self) -> bool:
        return self._files.weights is not None

    def posed(self, kind: "Kind") -> "tuple[Graph | Hypergraph, Question]":
        from pace.problems.loading import with_side_files

        with in_keywords():
            for name in ("weights", "demand_weights", "times", "penalty", "non_propagating"):
                if getattr(self._files, name) and name not in kind.flags:
                    raise InputError(f"the file of {name} does not apply to this function")
            is_open = kind.reads == "either" and not (kind.chooses_sets or kind.seeks_radius)
            has_sides = self._options.rows is not None and not kind.seeks_radius
            is_settled = self._options.radius is not None or has_sides
            source = kind.fitting(
                self._source(self._kind if self._kind and (is_open or is_settled) else kind)
            )
            self._latest, question = with_side_files(source, self._files, self._options)
            return self._latest, question

    def _check(self, kinds: "list[Kind]") -> None:
        """Raises the first error, unless some problem can read the file."""
        errors = []
        for kind in kinds:
            try:
                self._latest = self._reading(kind)[0]
                return
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _source(self, kind: "Kind") -> "Graph | Hypergraph":
        source, notes = self._reading(kind)
        self._latest = source
        while notes:
            notes.pop(0).give()
        return source

    def _reading(self, kind: "Kind") -> "tuple[Graph | Hypergraph, list[Note]]":
        key = kind.with_radius(self._options), kind.accepts
        for source, notes in self._readings.values():
            # A plain graph that was read without a doubt is the same for every problem on graphs.
            if kind.reads == "a graph" and not notes and getattr(source, "injecting", True) is None:
                return source, notes
        if key not in self._readings:
            with held_notes() as notes:
                self._readings[key] = self._read(*key), notes
        return self._readings[key]

    def _read(self, options: "ReadOptions", accepts: "Accepted") -> "Graph | Hypergraph":
        from pace.formats.files import heard_by, parse_instance, read_instance
        from pace.formats.grids.pandapower import from_net

        if self._path is not None:
            return read_instance(self._path, options, accepts, self._content)
        if not isinstance(self._content, dict):
            return parse_instance(self._content, "", options, accepts)
        with heard_by(accepts):
            return from_net(self._content, options)


def _option(name: str, value: Any) -> Any:
    """The value as the command's parser would give it."""
    from pace.formats.catalog import BY_NAME
    from pace.formats.objects.options import read_flag, read_radius
    from pace.problems.catalog import PROBLEMS

    if name in _SWITCHES:
        return read_flag(value, name)
    if name == "radius":
        return read_radius(value)
    if name == "columns" and isinstance(value, Sequence) and not isinstance(value, str):
        return ",".join('"{}"'.format(str(one).replace('"', '""')) for one in value)
    if isinstance(value, os.PathLike) or (name == "weight_column" and isinstance(value, int)):
        value = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
    choices: dict[str, Collection[str]] = {
        "format": BY_NAME,
        "problem": PROBLEMS,
        "rows": ("sites", "clients"),
        "decimal": ("point", "comma"),
    }
    allowed = choices.get(name)
    if not (isinstance(value, str) and value and value in (allowed or [value])):
        expected = f"one of {', '.join(allowed)}" if allowed else "a name"
        raise InputError(f"{name}: expected {expected}, not {value!r:.60}")
    return value
