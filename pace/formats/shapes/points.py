"""Tells a table of points from edges, pairs and matrices, whose headers may name axes too."""

from pace.formats.options import ReadOptions
from pace.formats.places import has_axes, is_axis
from pace.formats.shapes.sample import Verdict, sample_of
from pace.formats.tables.ends import names_ends
from pace.formats.tables.heading import Heading, terms_of
from pace.formats.tables.numbers import is_number
from pace.formats.tables.words import ATTRIBUTES, Sign, is_heading, may_count

_SIDES = (Sign.SITE, Sign.CLIENT)


def verdict(text: bytes, options: ReadOptions) -> Verdict | None:
    """None unless the header has coordinates. If it is not sure, the other reading stands."""
    if options.header is False or options.split or options.rows or options.row_names is not None:
        return None
    heading = _heading(text)
    if heading is None or heading.header is None or names_ends(heading.header):
        return None
    axes = [at for at in heading.columns if is_axis(heading.name(at))]
    if any(heading.content(at) == "names" for at in axes) and len(heading.rows) > 2:
        return None
    if options.columns is not None and not has_axes(terms_of(options.columns)[-2:]):
        return None
    return Verdict("points", options.sites is not None or _is_sure(heading, axes, options))


def _heading(text: bytes) -> Heading | None:
    sample = sample_of(text)
    start = next((at for at, row in enumerate(sample.rows) if row.filled > 1), None)
    if start is None:
        return None
    for header, first in ((sample.rows[start], start + 1), (sample.remark, start)):
        if header and has_axes(header.cells) and not any(map(is_number, header.cells)):
            return Heading(header, sample.rows, first)
    return None


def _is_sure(heading: Heading, axes: list[int], options: ReadOptions) -> bool:
    others = [at for at in heading.columns if at not in axes]
    numeric = [at for at in others if heading.content(at) != "names"]
    amounts = [
        at for at in numeric if heading.sign(at) in ATTRIBUTES or may_count(heading.name(at))
    ]
    naming = [at for at in others if at not in amounts and (heading.sign(at) or at not in numeric)]
    # These may hold distances: between the names of a pair, or to a site of a matrix.
    doubtful = [at for at in numeric if heading.sign(at) in (None, Sign.MEASURE)]
    is_pair = len(naming) > 1 and any(heading.sign(at) != Sign.ID for at in naming)
    is_geographic = any(heading.name(at).lower().count("lat") for at in axes)
    if options.radius is None:  # `x,y,weight` may be an edge
        return not is_pair and (is_geographic or heading.sign(heading.columns[0]) == Sign.ID)
    if is_pair and doubtful:
        return False
    if is_geographic or heading.sign(heading.columns[0]) == Sign.ID:
        return True
    is_plain = all(is_heading(heading.name(at)) or heading.name(at) in ("x", "y") for at in axes)
    corner = heading.columns[0]
    may_be_matrix = corner not in axes and heading.sign(corner) in (*_SIDES, None)
    return not (may_be_matrix and not is_plain) and not (corner in axes and doubtful)
