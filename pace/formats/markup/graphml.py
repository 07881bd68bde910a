"""GraphML and GML, through NetworkX."""

import re
from collections.abc import Callable
from typing import Any

import networkx as nx

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.objects import from_networkx
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded
from pace.formats.text.names import number_names


def read_graphml(text: bytes, options: ReadOptions) -> Graph:
    if b"<!ENTITY" in text:
        raise InputError("XML entities are not expanded: remove the DOCTYPE")
    declaration = re.match(rb"\s*<\?xml[^>]*?(?:encoding=.([\w-]+)[^>]*)?\?>", text)
    body = text[declaration.end() :] if declaration else text
    graph = _parsed(
        "GraphML", lambda: nx.parse_graphml(decoded(body, declaration[1] if declaration else None))
    )
    return _named(graph, list(graph), options)


def read_gml(text: bytes, options: ReadOptions) -> Graph:
    """Vertices go by their labels if each has its own, and else by their ids."""
    repeats_allowed = re.sub(r"(?m)^(\s*graph\s*\[)", r"\1 multigraph 1 ", decoded(text), count=1)
    ascii_only = repeats_allowed.encode("ascii", "xmlcharrefreplace").decode()
    graph = _parsed("GML", lambda: nx.parse_gml(ascii_only, label=None))
    labels = [str(label) for _, label in graph.nodes(data="label") if label is not None]
    return _named(graph, labels if len(set(labels)) == len(graph) else list(graph), options)


def _parsed(kind: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # on a damaged file the parsers raise all kinds
        raise InputError(f"not valid {kind}: {str(error)[:200]}") from None


def _named(graph: Any, names: list[Any], options: ReadOptions) -> Graph:
    labels, vertex = number_names([str(name).strip() for name in names])
    if len(labels) < len(names):
        raise InputError("two vertices have names that differ only in white space")
    edges = from_networkx(graph)
    directed = edges.directed and options.directed is not False
    return Graph(labels, vertex[edges.tails], vertex[edges.heads], directed)
