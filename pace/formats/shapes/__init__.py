"""Tells apart the formats that have no signature: rows of numbers, or of names.

An edge list or a list of sets takes almost any rows, so it comes last. Each stricter format first
gives its verdict: a sure one is followed, and a doubt stops the run and names both flags.
"""

import re

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.instance import mask_of
from pace.core.notes import Flag, note
from pace.formats.catalog import BY_NAME
from pace.formats.options import Accepted, ReadOptions
from pace.formats.shapes import counted, dense, lists
from pace.formats.shapes.sample import Sample, Verdict, sample_of
from pace.formats.tables.ends import names_ends
from pace.formats.tables.text import Content
from pace.formats.tables.words import Sign, count_headings, names_pair, sign_of
from pace.formats.text.names import NUMBER

_SIDES, _LISTS_OF_SETS = {Sign.SITE, Sign.CLIENT}, ("orlib", "rail", "hmetis")
_CALLS_ITSELF_EDGES = re.compile(
    rb"^[ \t]*[#%]+[ \t]*(a?sym\b|edge ?list|(from|source|src)\w*\s+(to|target|dst))",
    re.IGNORECASE | re.MULTILINE,
)
_CALLS_ITSELF_GRAPH = re.compile(
    rb"^[ \t]*[#%]+[ \t]*((un)?directed\b|nodes:.*\bedges:)", re.IGNORECASE | re.MULTILINE
)


def by_shape(content: Content, suffix: str, options: ReadOptions, accepts: Accepted) -> str:
    sample, of_sets = sample_of(content), "graph" not in accepts
    if kind := _by_flags_or_header(sample, options, accepts):
        return kind
    if not of_sets:
        if re.match(rb"\s*%\s*bip\b", sample.text):
            cause = "a bipartite KONECT file numbers each side from 1"
            raise InputError(f"{cause} (to merge them: {Flag('format', 'edges')})")
        if suffix in (".edges", ".edgelist") or _CALLS_ITSELF_EDGES.search(sample.text):
            return "edges"
    # As a set, one word is a single element, and a short one may have the right length by chance.
    if _is_graph6(sample.text) and (not of_sets or re.fullmatch(rb"\S{9,}\s*", sample.text)):
        return "graph6"
    verdict = _verdict(content, sample, suffix, options, accepts)
    if accepts[0] == "pairs" and not (verdict and verdict.kind in _LISTS_OF_SETS):
        return _kind_of_table(sample, verdict, _is_headed(content, options))
    if verdict and verdict.sure:
        return verdict.kind
    if verdict:
        rival = verdict.rival or ("sets" if of_sets or verdict.kind in _LISTS_OF_SETS else "edges")
        raise InputError(f"this may be {_offer(verdict.kind)} or {_offer(rival)}")
    if of_sets:
        return lists.kind_of_sets(sample, suffix)
    # A graph in which a vertex starts several rows is no adjacency list either.
    repeats = len({row.cells[0] for row in sample.rows}) < len(sample.rows)
    if repeats and _CALLS_ITSELF_GRAPH.search(sample.text):
        return "edges"
    return lists.kind(sample, suffix)


def note_rival(content: Content, options: ReadOptions, accepts: Accepted) -> None:
    """Note a stricter format that fits a file for which the user has named a list format."""
    sample, accepts = sample_of(content), ("sets",) if options.format == "sets" else accepts
    if verdict := _verdict(content, sample, "", options, accepts):
        rival = f"{BY_NAME[verdict.kind].description} ({Flag('format', verdict.kind)})"
        note(f"read as {Flag('format', options.format)}, but it may be {rival}")
    elif "graph" in accepts and lists.is_ragged(sample):
        reason = "only the first two of each line are read"
        note(reason, Flag("format", "adjlist"), "for all of them")


def note_sides(graph: Graph, accepts: Accepted) -> None:
    """A problem that takes a graph or pairs leaves open which of them the rows are."""
    names = graph.origin.headers if graph.origin else ()
    if not (names or accepts[1] == "pairs"):
        return
    tails, heads = (mask_of(ends, len(graph.labels)) for ends in (graph.tails, graph.heads))
    are_apart = min(tails.sum(), heads.sum()) > 1 and not (tails & heads).any()
    if are_apart or any(sign_of(name) in _SIDES for name in names):
        reason = "read as a graph, in which both columns are chosen and covered"
        note(reason, Flag("format", "pairs"), "if the first covers the second")


def _offer(kind: str) -> str:
    return f"{BY_NAME[kind].description} (say {Flag('format', kind)})"


def _by_flags_or_header(sample: Sample, options: ReadOptions, accepts: Accepted) -> str | None:
    if options.length is not None:
        return "edges"
    if options.rows or options.row_names is not None:
        return "matrix"
    headers = [*sample.rows[:3], *filter(None, [sample.remark])]
    if "sets" in accepts and any(names_pair(row.cells) for row in headers):
        if accepts[0] != "pairs":
            others = {"sets": f"or {Flag('columns', 'B,A')}"}
            other = others.get(accepts[0], f"for a graph: {Flag('format', 'edges')}")
            note(f"read as {Flag('format', 'pairs')}, as its header suggests ({other})")
        return "pairs"
    if options.columns is not None or options.split is not None:
        signs = map(sign_of, (options.columns or "").split(","))
        has_sides = "sets" in accepts and not _SIDES.isdisjoint(signs)
        return "pairs" if accepts[0] != "graph" or has_sides else "edges"
    if options.radius is not None:
        return "pairs"
    if lists.are_gene_sets(sample):
        note(f"read as {Flag('format', 'gmt')}: a name, a description and members")
        return "gmt"
    is_graph = "graph" in accepts and sample.remark and names_ends(sample.remark)
    return "edges" if is_graph and len({len(row.cells) for row in sample.rows}) == 1 else None


def _kind_of_table(sample: Sample, verdict: Verdict | None, headed: bool) -> str:
    """Three columns without a header may as well be sets of three."""
    rows = [row for row in sample.rows if row.filled > 1] or sample.rows
    if rows and not any(map(NUMBER.fullmatch, rows[0].cells)):
        headed |= count_headings(rows[0].cells) > 1 or any(map(NUMBER.fullmatch, rows[-1].cells))
    if verdict and verdict.kind == "matrix":
        return "matrix"
    if not headed and any(row.filled > 2 for row in rows):
        pairs = f"{_offer('pairs')}, " * (len({len(row.cells) for row in rows}) == 1)
        raise InputError(
            f"this may be {pairs}a name and what it covers (say"
            f" {Flag('format', 'adjlist')}; with a description between, {Flag('format', 'gmt')})"
            f" or a set without a name (say {Flag('format', 'sets')})"
        )
    return "pairs"


def _verdict(
    content: Content, sample: Sample, suffix: str, options: ReadOptions, accepts: Accepted
) -> Verdict | None:
    if not sample.rows:
        return None
    text, of_sets = content if isinstance(content, bytes) else b"", "graph" not in accepts
    return (
        counted.verdict(text, sample, suffix, options, accepts)
        or dense.verdict(sample, of_sets)
        or (None if of_sets else lists.verdict(sample, suffix, _is_headed(content, options)))
    )


def _is_headed(content: Content, options: ReadOptions) -> bool:
    return bool(options.header) or getattr(content, "has_header", False)


def _is_graph6(start: bytes) -> bool:
    """The first character of graph6 tells the number of vertices, and with it the length."""
    word = next(iter(start.split(None, 1)), b"")
    if not re.fullmatch(rb"[:&]?[?-~]+", word) or re.search(rb"\S[ \t]+\S", start):
        return False
    size = word[0] - ord("?")
    return word[0] in b":&~" or len(word) == 1 + (size * (size - 1) // 2 + 5) // 6
