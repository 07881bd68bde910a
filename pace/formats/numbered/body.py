"""The lines below a header that counts them."""

import re

from pace.compiled.csr import Csr
from pace.core.errors import InputError
from pace.core.notes import Flag
from pace.formats.arcs import edges_if_mirrored
from pace.formats.limits import MAX_INCIDENCES, check_size
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import fault_at
from pace.formats.text.scanner import Layout, scan


def read_body(text: bytes, header: re.Match[bytes], layout: Layout, options: ReadOptions) -> Csr:
    try:
        check_size(layout.vertices, layout.lines * max(1, layout.width))
    except InputError as error:
        raise fault_at(text, header.start(), str(error)) from None
    rows = scan(text, header.end(), layout._replace(lines=MAX_INCIDENCES))
    if rows.height == layout.lines or options.ignore_count:
        return rows
    if rows.height < layout.lines:
        cause = f"the input ends after {rows.height} of the {layout.lines} lines that the header"
        raise fault_at(
            text, len(text) - 1, f"{cause} announces (to go on: {Flag('ignore_count', True)})"
        )
    if layout.width and edges_if_mirrored(rows.items[::2], rows.items[1::2]) == layout.lines:
        return rows
    return scan(text, header.end(), layout)  # fails at the first surplus line
