"""Opens instances and solutions."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.pace_format import read_pace
from pace.formats.text import normalised
from pace.formats.unpack import unpacked


@contextmanager
def opened(path: str) -> Iterator[bytes]:
    """The content of a file, or of stdin for `-`. Errors inside get the file's name."""
    name = "stdin" if path == "-" else path
    try:
        yield normalised(
            unpacked(sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes())
        )
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_instance(path: str) -> Graph | Hypergraph:
    with opened(path) as text:
        return read_pace(text)
