"""GEXF, the format of Gephi."""

from functools import partial
from xml.etree.ElementTree import Element

from pace.core.inputs import Graph
from pace.formats.markup.elements import assembled, document, is_directed
from pace.formats.markup.network import check_one_graph, note_hierarchy, note_times
from pace.formats.options import ReadOptions

_TYPES = {"directed": True, "undirected": False, "mutual": False}
_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def read(text: bytes, options: ReadOptions) -> Graph:
    root, graph = document(text, "GEXF")
    check_one_graph(len(list(root.iter("graph"))))
    directed = is_directed(graph, "defaultedgetype", _TYPES, False)
    nodes, edges = list(graph.iter("node")), list(graph.iter("edge"))
    if any(map(_is_in_hierarchy, nodes)):
        note_hierarchy()
    if graph.get("mode") == "dynamic" and any(map(_is_timed, nodes + edges)):
        note_times()
    columns = [
        column
        for table in graph.findall("attributes")
        if table.get("class") != "edge"
        for column in table
    ]
    typed = [(edge, is_directed(edge, "type", _TYPES, directed)) for edge in edges]
    return assembled(nodes, typed, directed, partial(_label, columns), options)


def _is_in_hierarchy(node: Element) -> bool:
    return "pid" in node.attrib or any(child.tag in ("nodes", "parents") for child in node)


def _is_timed(element: Element) -> bool:
    has_spells = any(child.tag in ("spells", "slices") for child in element)
    return has_spells or not _TIMES.isdisjoint(element.attrib)


def _label(columns: list[Element], node: Element, attribute: str) -> str | None:
    """The node's own `label`, or an attribute by its title or its id."""
    titled = [column for column in columns if column.get("title") == attribute]
    ids = [column.get("id") for column in titled] or [attribute]
    values = [node.get("label")] if attribute == "label" else []
    values += [
        cell.get("value")
        for cell in node.iterfind("attvalues/attvalue")
        if cell.get("for", cell.get("id")) in ids
    ]
    values += [column.findtext("default") for column in titled]
    return next(filter(None, values), None)
