"""The matrices and structs in a MAT-file.

SciPy reads only version 4 here. Its compiled reader of later versions trusts the file: one damaged
byte can crash the process, or make it allocate without limit.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.formats.limits import check_size

# A full matrix of numbers, the members of a struct array, or None for anything else
Value: TypeAlias = "Array | list[dict[str, Value]] | None"

_HEADER_SIZE = 128
_TAG_SIZE = 8
_COMPRESSED = 15
_STRUCT_CLASS, _NUMBER_CLASSES = 2, range(6, 16)
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}


def variables(content: bytes) -> dict[str, Value]:
    if content.startswith((b"MATLAB 7.3", b"\x89HDF")) or content[512:516] == b"\x89HDF":
        raise InputError("MAT-files of version 7.3 are not read: save the case with '-v7'")
    if content.startswith((b"# Created by Octave", b"Octave-1-")):
        raise InputError("Octave's own formats are not read: save the case with '-v7'")
    order = {b"IM": "<", b"MI": ">"}.get(content[_HEADER_SIZE - 2 : _HEADER_SIZE])
    try:
        if order is None:
            return _version_4(content)
        body = memoryview(content)[_HEADER_SIZE:]
        return dict(_variable(data, order, outermost=True) for data in _unpacked(body, order))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, OverflowError, struct.error, zlib.error) as error:
        raise InputError(f"not a valid MAT-file: {' '.join(str(error).split())[:200]}") from None


def _version_4(content: bytes) -> dict[str, Value]:
    from scipy.io.matlab import MatReadError, loadmat  # slow to import

    if 0 not in content[:4]:
        raise ValueError("its header is missing")
    try:
        found = loadmat(io.BytesIO(content))
    except MatReadError as error:
        raise ValueError(error) from None
    return {
        name: value.real if isinstance(value, np.ndarray) and value.dtype.kind in "iufc" else None
        for name, value in found.items()
    }


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Each is a type and a size, then that many bytes. Up to four bytes may sit in the tag."""
    while data:
        kind, size = struct.unpack_from(order + "II", data)
        start, end = _TAG_SIZE, _TAG_SIZE + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind >> 16:
            kind, size, start, end = kind & 0xFFFF, kind >> 16, 4, _TAG_SIZE
        if start + size > len(data):
            raise ValueError("it is cut short")
        yield kind, data[start : start + size]
        data = data[end:]


def _unpacked(body: memoryview, order: str) -> Iterator[memoryview]:
    total = 0
    for kind, data in _elements(body, order):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            _, size = struct.unpack(order + "II", stream.decompress(data, _TAG_SIZE))
            check_size(size=(total := total + size))
            data = memoryview(stream.decompress(stream.unconsumed_tail, size + _TAG_SIZE))
            if not stream.eof:
                raise ValueError("its compressed data is damaged")
        yield data


def _variable(data: memoryview, order: str, outermost: bool = False) -> tuple[str, Value]:
    """Flags, shape and name come first. Imaginary parts and inner structs are passed over."""
    if not data:
        return "", np.empty((0, 0))
    (_, flags), (_, sizes), (_, title), *parts = _elements(data, order)
    kind = struct.unpack_from(order + "I", flags)[0] & 0xFF
    if kind not in _NUMBER_CLASSES and not (kind == _STRUCT_CLASS and outermost):
        return _name(title), None
    shape = np.frombuffer(sizes, order + "u4").tolist()
    if kind == _STRUCT_CLASS:
        return _name(title), _members([part for _, part in parts], math.prod(shape), order)
    stored_as, cells = parts[0]
    return _name(title), np.frombuffer(cells, order + _TYPES[stored_as]).reshape(shape, order="F")


def _members(parts: list[memoryview], count: int, order: str) -> list[dict[str, Value]]:
    length, names, *values = parts
    width = struct.unpack(order + "I", length)[0] or 1
    fields = [_name(names[start : start + width]) for start in range(0, len(names), width)]
    if len(values) != count * len(fields):
        raise ValueError("a struct has another number of fields than it names")
    found = (_variable(value, order)[1] for value in values)
    return [{field: next(found) for field in fields} for _ in range(count if fields else 0)]


def _name(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode(errors="replace")
