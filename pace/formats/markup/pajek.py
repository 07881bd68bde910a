"""Pajek networks, and projects that hold one."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag, note
from pace.formats.limits import check_size
from pace.formats.markup.network import (
    Links,
    check_one_graph,
    chosen_labels,
    default_labels,
    note_times,
    note_unused_labels,
)
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted

_HEADING = re.compile(r"\*\s*([A-Za-z]*)(.*)")
_VERTEX = re.compile(r'(\S+)\s*(?:"((?:\\"(?=.*")|[^"])*)"|(\S*))')
_TIMES = re.compile(r"\s\[\d[-\d,* ]*\]$")
_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_REMARKS = ("date", "author", "title", "source", "comment", "info")  # of one line
_RELATION = re.compile(r"\s*(\d+)\s*:")  # before a line; a heading has it after the colon
_ABOUT_VERTICES = ("partition", "vector", "permutation", "cluster", "hierarchy")


class Line(NamedTuple):
    number: int
    text: str

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def integer(self, word: str) -> int:
        if not (word.isdecimal() and len(word) < 99):
            raise self.fault(f"expected a whole number, found {quoted(word)}")
        return int(word)


class Section(NamedTuple):
    name: str
    heading: Line  # what follows the name
    lines: list[Line]


def read(text: bytes, options: ReadOptions) -> Graph:
    """Vertices go by their labels if each has its own, and else by their numbers."""
    sections = list(_sections(decoded(text)))
    check_one_graph(sum(section.name == "vertices" for section in sections))
    vertices, *others = sections
    if vertices.name != "vertices":
        raise vertices.heading.fault("expected *Vertices first")
    if any(_TIMES.search(line.text) for section in sections for line in section.lines):
        note_times()
    count, first_mode = _sizes(vertices.heading)
    listed = _listed(vertices, count)
    complete = len(listed) == count
    position = {number: place for place, number in enumerate(sorted(listed))}

    def vertex(line: Line, word: str) -> int:
        number = line.integer(word)
        if not (number in position if complete else 1 <= number <= count):
            raise line.fault(f"there is no vertex {number}")
        return position[number] if complete else number - 1

    links = Links(any(section.name.startswith("arcs") for section in others))
    for section in others:
        if section.name == "matrix":
            _add_matrix(links, section, count, first_mode, options)
        else:
            _add_lines(links, section, vertex)
    _note_relations(others)
    if options.label not in (None, "label", "id"):
        raise InputError(f"{Flag('label')}: a Pajek vertex has only an 'id' and a 'label'")
    numbers = list(position) if complete else range(1, count + 1)
    if options.label == "label":
        labels = list(map(listed.get, numbers))
        return links.named(chosen_labels(list(map(str, numbers)), labels, "label"), options)
    if not options.label:
        ids, labels = list(map(str, position)), list(map(listed.get, position))
        if not complete:
            note_unused_labels(ids, labels)
        elif names := default_labels(ids, labels):
            return links.named(names, options)
    return links.numbered(numbers, options)


def _sections(text: str) -> Iterator[Section]:
    """The sections of networks. A project's partitions and vectors have a *Vertices line too."""
    lines: list[Line] | None = None
    in_network = True
    for number, content in enumerate(text.split("\n"), 1):
        line = Line(number, content.strip())
        if not line.text or line.text[0] in "%#":
            continue
        if heading := _HEADING.match(line.text):
            if (name := heading[1].lower()) in _REMARKS:
                continue
            lines = []
            if name == "network" or name in _ABOUT_VERTICES:
                in_network = name == "network"
            elif in_network and name in ("vertices", *_LINKS):
                yield Section(name, Line(number, heading[2]), lines)
            elif name in _LINKS:
                raise line.fault(f"{quoted(line.text)} belongs to no *Network")
            elif name not in ("vertices", "description"):
                raise line.fault(f"the section {quoted(line.text)} is not read")
            if name == "network":
                lines = None
        elif lines is None:
            raise line.fault(f"expected *Vertices, found {quoted(line.text)}")
        else:
            lines.append(line)


def _sizes(heading: Line) -> tuple[int, int]:
    """The number of vertices, and in a two-mode network that of the first mode."""
    words = heading.text.partition("%")[0].split() or [""]
    count, first_mode = heading.integer(words[0]), heading.integer([*words, "0"][1])
    check_size(count)
    if first_mode > count:
        raise heading.fault(f"the first mode has {first_mode} of {count} vertices")
    return count, first_mode


def _listed(vertices: Section, count: int) -> dict[int, str]:
    """Labels by number. A list of all vertices may number them as it likes, as NetworkX does."""
    if len(vertices.lines) > count:
        raise vertices.lines[count].fault(f"more than the {count} vertices that are announced")
    labels: dict[int, str] = {}
    for line in vertices.lines:
        word, in_quotes, bare = _VERTEX.findall(line.text)[0]
        number = line.integer(word)
        if number in labels:
            raise line.fault(f"vertex {number} is listed twice")
        if len(vertices.lines) < count and not 1 <= number <= count:
            raise line.fault(f"vertex {number} is not among 1 to {count}")
        labels[number] = in_quotes.replace('\\"', '"').replace("&#34;", '"') or bare
    return labels


def _add_lines(links: Links, section: Section, vertex: Callable[[Line, str], int]) -> None:
    directed, is_list = section.name.startswith("arcs"), section.name.endswith("list")
    for line in section.lines:
        relation = _RELATION.match(line.text)
        words = line.text[relation.end() if relation else 0 :].split()
        if len(words) < (1 if is_list else 2):
            raise line.fault(f"expected two vertices, found {quoted(line.text)}")
        # In a list, a negative number names the vertex of its absolute value.
        ends = [word.removeprefix("-") for word in words] if is_list else words[:2]
        tail, *heads = (vertex(line, word) for word in ends)
        for head in heads:
            links.add(tail, head, directed)


def _note_relations(sections: list[Section]) -> None:
    relations = set()
    for section in sections:
        usual = re.match(r"\s*:\s*(\d+)", section.heading.text)
        found = (_RELATION.match(line.text) or usual for line in section.lines)
        relations |= {relation[1] for relation in found if relation}
    if len(relations) > 1:
        cause = f"the {len(relations)} relations are read as one graph"
        note(f"{cause} (for one alone, remove the lines of the others)")


def _add_matrix(
    links: Links, section: Section, count: int, first_mode: int, options: ReadOptions
) -> None:
    """A two-mode matrix has the first mode as rows and the second as columns."""
    height, width = first_mode or count, count - first_mode
    cells = [cell for line in section.lines for cell in line.text.split()]
    if len(cells) != height * width:
        raise section.heading.fault(f"expected {height} x {width} numbers, found {len(cells)}")
    try:
        pairs = {divmod(place, width) for place, cell in enumerate(cells) if abs(float(cell)) > 0}
    except ValueError:
        raise section.heading.fault("the matrix has a cell that is no number") from None
    symmetric = all((column, row) in pairs for row, column in pairs)
    directed = not first_mode and (bool(options.directed) or not symmetric)
    for row, column in sorted(pairs):
        links.add(row, first_mode + column, directed)
