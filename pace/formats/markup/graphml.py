"""GraphML, with nested graphs and yEd's labels."""

from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag
from pace.formats.directions import with_two_way_streets
from pace.formats.markup.elements import assembled, document, is_directed
from pace.formats.markup.network import note_hierarchy, note_open_direction
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import quoted

_DEFAULTS = {"directed": True, "undirected": False}
_BOOLEANS = {"true": True, "false": False, "1": True, "0": False}


def read(text: bytes, options: ReadOptions) -> Graph:
    root, top = document(text, "GraphML")
    directed = is_directed(top, "edgedefault", _DEFAULTS, bool(options.directed))
    nodes: list[Element] = []
    edges: list[tuple[Element, bool]] = []
    graphs = [(top, directed)]
    for graph, inherited in graphs:  # grows by the nested ones
        default = is_directed(graph, "edgedefault", _DEFAULTS, inherited)
        for element in graph:
            if element.tag == "node":
                nodes.append(element)
            elif element.tag == "edge":
                edges.append((element, is_directed(element, "directed", _BOOLEANS, default)))
            elif element.tag == "hyperedge":
                raise InputError("GraphML hyperedges are not read: write a set per line instead")
            else:
                continue
            graphs += [(inner, default) for inner in element.findall("graph")]
    if top.find(".//locator") is not None:
        raise InputError("a <locator> points to a graph in another file, which is not read")
    if len(graphs) > 1:
        note_hierarchy()
    keys = [key for key in root.findall("key") if key.get("for", "all") in ("node", "all")]
    result = assembled(nodes, edges, directed, partial(_label, keys), options)
    if options.length is not None:
        result = replace(result, lengths=_lengths(root, edges, result.directed, options.length))
        if options.directed is not False:
            result = with_two_way_streets(result, _marks(root, edges, result.directed))
    if not (top.get("edgedefault") or all(edge.get("directed") for edge, _ in edges)):
        note_open_direction(result, options)
    return result


def _lengths(root: Element, edges: list[tuple[Element, bool]], directed: bool, name: str) -> Array:
    """The edges' lengths, in the order of `Links`."""
    keys = [key for key in root.findall("key") if key.get("for", "all") in ("edge", "all")]
    lengths: dict[bool, list[float]] = {True: [], False: []}
    for edge, is_arc in edges:
        text = _label(keys, edge, name) or ""
        try:
            if not (length := float(text)) >= 0:
                raise ValueError
        except ValueError:
            ends = " to ".join(quoted(edge.get(end, "")) for end in ("source", "target"))
            found = f"the length {quoted(text)}" if text else f"no {quoted(name)}"
            raise InputError(f"{Flag('length')}: the edge from {ends} has {found}") from None
        lengths[is_arc].append(length)
    return np.array(lengths[True] + lengths[False] + lengths[False][::-1] * directed)


def _marks(root: Element, edges: list[tuple[Element, bool]], directed: bool) -> list[str]:
    """The attribute `oneway`, in the order of `Links`."""
    keys = [key for key in root.findall("key") if key.get("attr.name") == "oneway"]
    marks: dict[bool, list[str]] = {True: [], False: []}
    for edge, is_arc in edges if keys else ():
        marks[is_arc].append(_label(keys, edge, "oneway") or "")
    return marks[True] + marks[False] + marks[False][::-1] * directed


def _label(keys: list[Element], node: Element, attribute: str) -> str | None:
    """An attribute goes by its declared name, or failing that by its key."""
    named = [key for key in keys if key.get("attr.name") == attribute]
    ids = [key.get("id") for key in named] or [attribute]
    values = [data.text for data in node.findall("data") if data.get("key") in ids]
    if attribute == "label":
        values += [drawn.text for drawn in node.iterfind("data//NodeLabel")]
        values += [drawn.text for drawn in node.iterfind("data//Label.Text")]
    values += [key.findtext("default") for key in named]
    return next((value for value in values if value and value.strip()), None)
