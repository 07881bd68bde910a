"""Tells apart the formats that have no signature: rows of numbers, or of names.

An edge list or a list of sets takes almost any rows, so it comes last. Each stricter format first
gives its verdict: a sure one is followed, and a doubt stops the run and names both flags.
"""

import re

from pace.core.errors import InputError
from pace.core.notes import note
from pace.formats.catalog import BY_NAME
from pace.formats.options import ReadOptions
from pace.formats.shapes import counted, dense, lists
from pace.formats.shapes.sample import Sample, Verdict, sample_of
from pace.formats.tables.ends import names_ends
from pace.formats.tables.words import Sign, count_headings, names_pair, sign_of
from pace.formats.text.names import NUMBER

_CALLS_ITSELF_EDGES = re.compile(
    rb"^[ \t]*[#%]+[ \t]*(a?sym\b|edge ?list|(from|source|src)\w*\s+(to|target|dst))",
    re.IGNORECASE | re.MULTILINE,
)
_CALLS_ITSELF_GRAPH = re.compile(
    rb"^[ \t]*[#%]+[ \t]*((un)?directed\b|nodes:.*\bedges:)", re.IGNORECASE | re.MULTILINE
)


def by_shape(text: bytes, suffix: str, options: ReadOptions) -> str:
    sample = sample_of(text)
    if kind := _by_flags_or_header(sample, options):
        return kind
    if not options.wants_sets:
        if re.match(rb"\s*%\s*bip\b", sample.text):
            cause = "a bipartite KONECT file numbers each side from 1"
            raise InputError(f"{cause} (to merge them: --format edges)")
        if suffix in (".edges", ".edgelist") or _CALLS_ITSELF_EDGES.search(sample.text):
            return "edges"
    # As a set, one word is a single element, and a short one may have the right length by chance.
    if _is_graph6(sample.text) and (not options.wants_sets or re.fullmatch(rb"\S{9,}\s*", text)):
        return "graph6"
    verdict = _verdict(text, sample, suffix, options)
    if options.wants_pairs and not (verdict and verdict.kind in ("orlib", "rail")):
        return _kind_of_table(sample, verdict, options)
    if verdict:
        if verdict.sure:
            return verdict.kind
        sets = options.wants_sets or verdict.kind in ("orlib", "rail")
        rival = verdict.rival or ("sets" if sets else "edges")
        raise InputError(
            f"this may be {BY_NAME[verdict.kind].description} (say --format {verdict.kind})"
            f" or {BY_NAME[rival].description} (say --format {rival})"
        )
    if options.wants_sets:
        return lists.kind_of_sets(sample, suffix)
    # A graph in which a vertex starts several rows is no adjacency list either.
    repeats = len({row.cells[0] for row in sample.rows}) < len(sample.rows)
    if repeats and _CALLS_ITSELF_GRAPH.search(sample.text):
        return "edges"
    return lists.kind(sample, suffix)


def _by_flags_or_header(sample: Sample, options: ReadOptions) -> str | None:
    if options.length is not None:
        return "edges"
    if options.rows or options.row_names is not None:
        return "matrix"
    headers = [*sample.rows[:3], *filter(None, [sample.remark])]
    if not options.wants_graph and any(names_pair(row.cells) for row in headers):
        if not options.wants_pairs:
            other = "or --columns B,A" if options.wants_sets else "for a graph: --format edges"
            note(f"read as --format pairs, as its header suggests ({other})")
        return "pairs"
    if options.columns is not None or options.split is not None:
        signs = map(sign_of, (options.columns or "").split(","))
        has_sides = not options.wants_graph and not {Sign.SITE, Sign.CLIENT}.isdisjoint(signs)
        return "pairs" if options.wants_sets or options.wants_pairs or has_sides else "edges"
    if options.radius is not None:
        return "pairs"
    if lists.are_gene_sets(sample):
        note("read as --format gmt: a name, a description and members")
        return "gmt"
    is_graph = not options.wants_sets and sample.remark and names_ends(sample.remark)
    return "edges" if is_graph and len({len(row.cells) for row in sample.rows}) == 1 else None


def _kind_of_table(sample: Sample, verdict: Verdict | None, options: ReadOptions) -> str:
    """Three columns without a header may as well be sets of three."""
    rows = [row for row in sample.rows if row.filled > 1] or sample.rows
    headed = options.header or (
        rows
        and not any(map(NUMBER.fullmatch, rows[0].cells))
        and (count_headings(rows[0].cells) > 1 or any(map(NUMBER.fullmatch, rows[-1].cells)))
    )
    if verdict and verdict.kind == "matrix":
        return "matrix"
    if not headed and any(row.filled > 2 for row in rows):
        even = len({len(row.cells) for row in rows}) == 1
        raise InputError(
            "this may be "
            + "a site and a client per line (say --format pairs), " * even
            + "a name and what it covers (say --format adjlist; with a description between,"
            " --format gmt) or a set without a name (say --format sets)"
        )
    return "pairs"


def note_rival(text: bytes, options: ReadOptions) -> None:
    """A list format that the user has named is obeyed, but not in silence if another fits."""
    sample = sample_of(text)
    if verdict := _verdict(text, sample, "", options):
        rival = f"{BY_NAME[verdict.kind].description} (--format {verdict.kind})"
        note(f"read as --format {options.format}, but it may be {rival}")
    elif options.format != "sets" and not options.wants_sets and lists.is_ragged(sample):
        note("only the first two of each line are read (for all of them: --format adjlist)")


def _verdict(text: bytes, sample: Sample, suffix: str, options: ReadOptions) -> Verdict | None:
    if not sample.rows:
        return None
    of_sets = options.wants_sets or options.format == "sets"
    return (
        counted.verdict(text, sample, suffix, options)
        or dense.verdict(sample, of_sets)
        or (None if of_sets else lists.verdict(sample, suffix, options))
    )


def _is_graph6(start: bytes) -> bool:
    """The first character of graph6 tells the number of vertices, and with it the length."""
    word = next(iter(start.split(None, 1)), b"")
    if not re.fullmatch(rb"[:&]?[?-~]+", word) or re.search(rb"\S[ \t]+\S", start):
        return False
    size = word[0] - ord("?")
    return word[0] in b":&~" or len(word) == 1 + (size * (size - 1) // 2 + 5) // 6
