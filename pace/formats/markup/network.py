"""What these formats share: nodes with ids and labels, and edges that each have a direction or not.

NetworkX's readers are not used. They refuse a file for attributes that do not matter here, and drop
nested nodes, further graphs and some of Pajek's sections without a word.
"""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag, note
from pace.formats.arcs import is_mirrored
from pace.formats.limits import check_size
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import quoted
from pace.formats.text.names import number_names

_LINE_BREAK = re.compile(r"\s*[\x00-\x1f\x7f-\x9f\u2028\u2029]\s*")


class Links:
    """Edges between nodes that are counted from 0. Among arcs, an edge is an arc each way."""

    def __init__(self, directed: bool = False) -> None:
        self._directed = directed  # has a say only if there are no edges
        self._edges: list[int] = []
        self._arcs: list[int] = []

    def add(self, tail: int, head: int, directed: bool) -> None:
        (self._arcs if directed else self._edges).extend((tail, head))

    def numbered(self, labels: Sequence[Hashable], options: ReadOptions) -> Graph:
        """The graph whose vertices are the nodes, in their order."""
        check_size(len(labels), len(self._edges) + len(self._arcs))
        directed = bool(self._arcs) or (self._directed and not self._edges)
        directed = directed and options.directed is not False
        ends = np.array(
            self._arcs + self._edges + (self._edges[::-1] if directed else []), np.int32
        )
        return Graph(labels, ends[::2], ends[1::2], directed)

    def named(self, names: Sequence[str], options: ReadOptions) -> Graph:
        """The graph whose vertices are in the order of the nodes' names."""
        stripped = [name.strip() for name in names]
        if twins := _twins(stripped):
            one, other = (quoted(names[node]) for node in twins)
            raise InputError(f"the ids {one} and {other} differ only in white space")
        labels, vertex = number_names(stripped)
        graph = self.numbered(labels, options)
        return Graph(labels, vertex[graph.tails], vertex[graph.heads], graph.directed)


def own_labels(labels: Sequence[str | None]) -> list[str] | None:
    """The labels, if each node has its own."""
    names = list(map(_one_line, labels))
    return names if all(names) and not _twins(names) else None


def default_labels(ids: Sequence[str], labels: Sequence[str | None]) -> list[str] | None:
    """The labels if each node has its own, with a note where an answer could be mistaken."""
    names, known = own_labels(labels), set(ids)
    if names is None:
        note_unused_labels(ids, labels)
    elif any(name != own and name in known for own, name in zip(ids, names, strict=True)):
        message = (
            "vertices go by their labels, some of which are ids of other nodes (or"
            f" {Flag('label', 'id')})"
        )
        note(message)
    return names


def note_unused_labels(ids: Sequence[str], labels: Sequence[str | None]) -> None:
    if any(label and label != own for own, label in zip(ids, labels, strict=True)):
        note(
            "labels are missing or repeated, so vertices go by their ids (as with"
            f" {Flag('label', 'id')})"
        )


def note_open_direction(graph: Graph, options: ReadOptions) -> None:
    """Note the reading of a file that does not say whether its edges are arcs."""
    if options.directed is None and not (graph.directed or is_mirrored(graph.tails, graph.heads)):
        note(
            f"the file names no direction, and is read as {Flag('directed', False)} (or say"
            f" {Flag('directed', True)})"
        )


def chosen_labels(ids: Sequence[str], labels: Sequence[str | None], attribute: str) -> list[str]:
    """The labels that `--label` asks for. An answer in them must say which nodes it means."""
    names = list(map(_one_line, labels))
    if all(names):
        if not (twins := _twins(names)):
            return names
        one, other = (quoted(ids[node]) for node in twins)
        cause = f"the nodes {one} and {other} are both called {quoted(names[twins[0]])}"
    elif any(names):
        cause = f"the node {quoted(ids[names.index('')])} has no {quoted(attribute)}"
    else:
        cause = f"no node has the attribute {quoted(attribute)}"
    raise InputError(f"{Flag('label')}: {cause}")


def node_numbers(ids: Sequence[str]) -> dict[str, int]:
    if twins := _twins(ids):
        raise InputError(f"two nodes have the id {quoted(ids[twins[0]])}")
    return {name: number for number, name in enumerate(ids)}


def check_one_graph(count: int) -> None:
    if count == 0:
        raise InputError("the file holds no graph")
    if count > 1:
        raise InputError(f"the file holds {count} graphs: save each in a file of its own")


def note_hierarchy() -> None:
    note("nodes inside nodes are read as vertices; a node is not adjacent to those it holds")


def note_times() -> None:
    note("the graph changes with time: all its nodes and edges count")


def _one_line(label: str | None) -> str:
    return _LINE_BREAK.sub(" ", label or "").strip()


def _twins(names: Sequence[str]) -> tuple[int, int] | None:
    first: dict[str, int] = {}
    for place, name in enumerate(names):
        if first.setdefault(name, place) != place:
            return first[name], place
    return None
