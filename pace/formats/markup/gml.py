"""GML: nested lists of keys and values. A value that is not used may be any word."""

import html
import re
from typing import TypeAlias

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.markup.network import (
    Links,
    check_one_graph,
    chosen_labels,
    default_labels,
    node_numbers,
)
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, fault_at, quoted

Record: TypeAlias = "dict[str, list[str | Record]]"  # a key may occur several times

_NO_STRING = r'|#.*|[^\s\[\]"#]+|\S'
_TOKEN = re.compile(r'"[^"]*"' + _NO_STRING)
_TOKEN_WITH_ESCAPES = re.compile(r'"(?:[^"\\]|\\.)*"' + _NO_STRING)
_ENTITY = re.compile(r"&#?\w{1,32};")
_INTEGER = re.compile(r"[-+]?[0-9]{1,99}")
_BOOLEANS = {"0": False, "1": True, "false": False, "true": True}


def read(text: bytes, options: ReadOptions) -> Graph:
    """Vertices go by their labels if each has its own, and else by their ids."""
    graphs = _records(_document(decoded(text)), "graph")
    check_one_graph(len(graphs))
    graph = graphs[0]
    nodes = _records(graph, "node")
    if any(map(_holds_graph, [graph, *nodes])):
        raise InputError("a graph inside a GML graph is not read")
    ids = [_required(node, "node", "id") for node in nodes]
    number = node_numbers(ids)
    stated = _value(graph, "directed") or "0"
    if (directed := _BOOLEANS.get(stated.lower())) is None:
        raise InputError(f"not valid GML: directed is {quoted(stated)}, not 0 or 1")
    links = Links(directed)
    for edge in _records(graph, "edge"):
        source, target = _required(edge, "edge", "source"), _required(edge, "edge", "target")
        for end in (source, target):
            if end not in number:
                raise InputError(f"an edge ends at {quoted(end)}, which is no node's id")
        is_arc = _BOOLEANS.get(_value(edge, "directed") or "", directed)
        links.add(number[source], number[target], is_arc)
    labels = [_value(node, options.label or "label") for node in nodes]
    names = (
        chosen_labels(ids, labels, options.label) if options.label else default_labels(ids, labels)
    )
    return links.named(names or ids, options)


def _document(text: str) -> Record:
    """GML has no escapes, so a string may end in a backslash. Some writers escape quotes anyway."""
    try:
        return _parsed(text, _TOKEN)
    except InputError:
        if '\\"' not in text:
            raise
        return _parsed(text, _TOKEN_WITH_ESCAPES)


def _parsed(text: str, tokens: re.Pattern[str]) -> Record:
    def fault(place: int, cause: str) -> InputError:
        before = text[:place].encode()
        return fault_at(before, len(before), f"not valid GML: {cause}")

    stack: list[Record] = [{}]
    key = None
    for match in tokens.finditer(text):
        token = match[0]
        if token[0] == "#":
            continue
        if key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif (token[0].isalpha() or token[0] == "_") and token[-1] != "\\":
                key = token
            else:
                raise fault(match.start(), f"expected a key, found {quoted(token)}")
        elif token in ("]", '"'):
            raise fault(match.start(), f"expected a value for {quoted(key)}, found {quoted(token)}")
        else:
            value: str | Record = {} if token == "[" else token
            stack[-1].setdefault(key, []).append(value)
            key = None
            if isinstance(value, dict):
                stack.append(value)
    if key or len(stack) > 1:
        raise fault(len(text), "the file ends too early")
    return stack[0]


def _records(record: Record, key: str) -> list[Record]:
    values = record.get(key, [])
    records = [value for value in values if isinstance(value, dict)]
    if len(records) < len(values):
        raise InputError(f"not valid GML: expected '[' after '{key}'")
    return records


def _holds_graph(record: Record) -> bool:
    return any(isinstance(inner, dict) and "node" in inner for inner in record.get("graph", ()))


def _value(record: Record, key: str) -> str | None:
    """The text of a key that occurs once, and is no list."""
    match record.get(key):
        case [str(token)] if token[0] == '"':
            string = token[1:-1].replace('\\"', '"')
            return _ENTITY.sub(lambda entity: html.unescape(entity[0]), string)
        case [str(token)]:
            return str(int(token)) if _INTEGER.fullmatch(token) else token
    return None


def _required(record: Record, kind: str, key: str) -> str:
    if (value := _value(record, key)) is None:
        raise InputError(f"not valid GML: each {kind} needs one {key}")
    return value
