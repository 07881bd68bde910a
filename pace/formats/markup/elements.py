"""What the XML formats share."""

import re
from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element, ParseError, fromstring

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import note
from pace.formats.markup.network import Links, check_one_graph, chosen_labels
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted

_DECLARATION = re.compile(rb"\s*<\?xml\s[^>]*?(?:encoding=.([\w-]+)[^>]*)?\?>")
# Writers leave control characters in attributes. DEL is one that XML allows, and no name may hold.
_FORBIDDEN = bytes(set(range(32)) - set(b"\t\n\r"))
_LEGALISED = bytes.maketrans(_FORBIDDEN, b"\x7f" * len(_FORBIDDEN))


def document(text: bytes, kind: str) -> tuple[Element, Element]:
    """The root and its one graph. Tags lose their namespaces, which vary between writers."""
    if b"<!ENTITY" in text:
        raise InputError("XML entities are not expanded: remove the DOCTYPE")
    declaration = _DECLARATION.match(text)
    body = text[declaration.end() :] if declaration else text
    encoding = declaration[1] if declaration else None
    try:
        root = fromstring(decoded(body.translate(_LEGALISED), encoding))
    except (ParseError, ValueError) as error:
        raise InputError(f"not valid {kind}: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != kind.lower():
        raise InputError(f"not {kind}: the root element is {quoted(root.tag)}")
    graphs = root.findall("graph")
    check_one_graph(len(graphs))
    return root, graphs[0]


def is_directed(element: Element, name: str, meanings: dict[str, bool], default: bool) -> bool:
    if not (word := element.get(name)):
        return default
    if (meaning := meanings.get(word.strip().lower())) is None:
        raise InputError(f"{name} is {quoted(word)}: expected one of {', '.join(meanings)}")
    return meaning


def assembled(
    nodes: Sequence[Element],
    edges: Sequence[tuple[Element, bool]],
    directed: bool,
    label_of: Callable[[Element, str], str | None],
    options: ReadOptions,
) -> Graph:
    """The graph of `<node id>` elements, and of `<edge source target>` that are directed or not."""
    declared: dict[str, Element] = {}
    for node in nodes:
        if declared.setdefault(name := _required(node, "id"), node) is not node:
            note(f"the nodes with the id {quoted(name)} are one vertex")
    number, links = {name: place for place, name in enumerate(declared)}, Links(directed)
    for edge, is_arc in edges:
        tail = number.setdefault(_required(edge, "source"), len(number))
        links.add(tail, number.setdefault(_required(edge, "target"), len(number)), is_arc)
    names = list(number)
    if len(names) > len(declared):
        first = quoted(names[len(declared)])
        note(f"ends of edges that are no nodes, like {first}, are added")
    if attribute := options.label:
        labels = [label_of(declared[name], attribute) if name in declared else "" for name in names]
        if attribute != "id" or any(labels):
            names = chosen_labels(names, labels, attribute)
    return links.named(names, options)


def _required(element: Element, name: str) -> str:
    if (value := element.get(name)) is None:
        raise InputError(f"an element <{element.tag}> has no {name}")
    return value
