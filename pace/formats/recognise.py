"""Recognises a file's format: by its signature, else by its name, else by its shape."""

import re
from pathlib import PurePath

from pace.core.errors import InputError
from pace.formats.catalog import BY_NAME, FOREIGN, FORMATS
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import with_plain_spaces
from pace.formats.text.scanner import FIRST_CONTENT

_PACKED = {".gz", ".bz2", ".xz", ".zip", ".tar"}
_GLANCE = 100_000  # the bytes after the opening comments that are searched for a signature


def binary_format(content: bytes, options: ReadOptions) -> str | None:
    """The format of a file that is no text."""
    signed = _by_signature(content[:_GLANCE], binary=True)
    if options.format:
        return options.format if BY_NAME[options.format].binary else None
    return signed


def text_format(text: bytes, name: PurePath, options: ReadOptions) -> str:
    if options.format:
        if BY_NAME[options.format].name in ("edges", "sets"):
            from pace.formats.shapes import note_rival

            note_rival(text, options)
        return options.format
    first = FIRST_CONTENT.search(text)
    start = with_plain_spaces(text[: (first.start() if first else 0) + _GLANCE])
    suffix = next((part for part in reversed(name.suffixes) if part not in _PACKED), "")
    kind = _by_signature(start, binary=False) or _by_suffix(suffix)
    if kind == "pandapower" and re.match(BY_NAME["node-link"].signature, text):
        return "node-link"  # the keys of a JSON object come in any order
    if kind:
        return kind
    if not text or text.isspace():
        return "pairs" if options.wants_pairs else "pace"
    from pace.formats.shapes import by_shape  # it loads several readers

    return by_shape(text, suffix, options)


def _by_signature(start: bytes, binary: bool) -> str | None:
    def shows(signature: bytes) -> bool:
        return bool(signature and re.search(signature, start, re.IGNORECASE | re.MULTILINE))

    kind = next(
        (row.name for row in FORMATS if row.binary == binary and shows(row.signature)), None
    )
    if kind != "pace":  # the commonest format does not wait for further searches
        for foreign in FOREIGN:
            if foreign.binary == binary and shows(foreign.signature):
                raise InputError(
                    f"this is {foreign.description}, which is not read: {foreign.remedy}"
                )
    return kind


def _by_suffix(suffix: str) -> str | None:
    return next((row.name for row in FORMATS if suffix in row.suffixes), None)
