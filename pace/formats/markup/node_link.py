"""Node-link JSON, as NetworkX and d3 write it."""

import json
from typing import Any

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag, note
from pace.formats.markup.network import (
    Links,
    chosen_labels,
    node_numbers,
    note_open_direction,
    own_labels,
)
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted


def read(text: bytes, options: ReadOptions) -> Graph:
    """Vertices go by their ids, else by their names if each has its own, else by position."""
    try:
        return _graph(json.loads(decoded(text)), options)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {str(error)[:200]}") from None


def _graph(document: Any, options: ReadOptions) -> Graph:
    nodes, edges = _lists(document)
    if (directed := document.get("directed", bool(options.directed))) not in (True, False):
        raise InputError(f"'directed' is {quoted(_text(directed))}, not true or false")
    ids = _ids(nodes)
    ends = [_end(edge, side) for edge in edges for side in ("source", "target")]
    places, links = _places(ends, ids, nodes, "multigraph" in document), Links(directed)
    for edge, tail, head in zip(edges, places[::2], places[1::2], strict=True):
        own = edge.get("directed")
        links.add(tail, head, own if isinstance(own, bool) else directed)
    names = ids or [str(place) for place in range(len(nodes))]
    if options.label:
        labels = [_text(node.get(options.label)) for node in nodes]
        names = chosen_labels(names, labels, options.label)
    elif not ids and any("name" in node for node in nodes):
        cause = "names are missing or repeated, so vertices go by their positions from 0"
        note(f"{cause} (or say {Flag('label', 'ATTRIBUTE')})")
    graph = links.named(names, options)
    if "directed" not in document and not all("directed" in edge for edge in edges):
        note_open_direction(graph, options)
    return graph


def _lists(document: Any) -> tuple[list[dict[str, Any]], list[Any]]:
    if not isinstance(document, dict) or not isinstance(document.get("nodes"), list):
        raise InputError("this JSON is no node-link graph: it has no list of 'nodes'")
    lists = [document[key] for key in ("links", "edges") if document.get(key) is not None]
    if not lists or not all(isinstance(edges, list) for edges in lists):
        raise InputError("this JSON is no node-link graph: it has no list of 'links' or 'edges'")
    if all(lists) and lists[0] != lists[-1]:
        raise InputError("the graph has both 'links' and 'edges', and they differ: remove one")
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    return nodes, lists[0] or lists[-1]


def _ids(nodes: list[dict[str, Any]]) -> list[str]:
    """Empty if only their positions tell the nodes apart."""
    if not any("id" in node for node in nodes):
        return own_labels([_text(node.get("name")) for node in nodes]) or []
    if any(node.get("id") is None for node in nodes):
        raise InputError("some nodes have an 'id' and others have none")
    return [_text(node["id"]) for node in nodes]


def _end(edge: Any, side: str) -> Any:
    if not isinstance(edge, dict) or edge.get(side) is None:
        raise InputError(f"the link {quoted(json.dumps(edge))} has no '{side}'")
    end = edge[side]
    # d3's layouts replace the ends by the nodes themselves.
    return end.get("id", end.get("index", end.get("name"))) if isinstance(end, dict) else end


def _places(
    ends: list[Any], ids: list[str], nodes: list[dict[str, Any]], by_networkx: bool
) -> list[int]:
    """An end is a node's id, or in d3 its position in the list."""
    number = node_numbers(ids)
    by_id = [number[name] for name in map(_text, ends) if name in number]
    are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if are_positions and (not by_id or by_id == ends):
        return ends
    if len(by_id) < len(ends):
        strays = [end for end in ends if _text(end) not in number]
        beyond = (end for end in strays if end not in range(len(nodes)))
        stray = quoted(_text(next(beyond, strays[0])))
        raise InputError(f"a link ends at {stray}, which is no node's id")
    if are_positions and not all(isinstance(node.get("id"), int | float) for node in nodes):
        raise InputError("the links' ends may be positions or ids: write them as the ids are")
    if are_positions and not by_networkx:
        cause = "the links' ends are read as ids, but would fit as positions in 'nodes' too"
        note(f"{cause} (for those, remove the ids)")
    return by_id


def _text(value: Any) -> str:
    """NetworkX writes a tuple as a list."""
    if isinstance(value, list):
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
