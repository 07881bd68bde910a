"""Compressed files and archives, recognised by their content."""

import io
import re
from collections.abc import Callable
from typing import IO, Any

from pace.core.errors import InputError
from pace.formats.limits import check_size

_CHUNK = 2**22
_BLOCK = 2**16  # packed bytes that are read at once
_PADDING = b"\0\r\n"  # may follow a stream
_TRUSTED = 2**27  # bytes that are unpacked without first counting the rest
_RATIO = 200  # text of numbers never packs tighter
_MAGIC = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "tar": re.compile(rb".{257}ustar(\x00|  \x00)", re.DOTALL),
}


class _Workbook(Exception):
    """The archive is a spreadsheet's own file, which stays as it is."""


def unpacked(content: bytes) -> bytes:
    """The one file inside, or the content itself if it is not packed."""
    for _ in range(4):
        kind = next((name for name, magic in _MAGIC.items() if magic.match(content)), None)
        if kind is None:
            return content
        try:
            content = _unpack(_OPENERS[kind], content)
        except _Workbook:
            return content
        except (InputError, MemoryError):
            raise
        except Exception as error:  # each library has errors of its own, and raises others too
            raise InputError(f"the {kind} data is damaged or cut short ({error})") from None
    raise InputError("archives are nested more than three deep")


def read_capped(stream: IO[bytes]) -> bytes:
    buffer = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check_size(size=buffer.tell() + len(chunk))
        buffer.write(chunk)
    return buffer.getvalue()


def _unpack(opener: Callable[[IO[bytes]], Any], content: bytes) -> bytes:
    """Large data is measured before it is kept, so a bomb is refused without the memory for it."""
    stream, chunks, size = opener(io.BytesIO(content)), [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        check_size(size=size)
        _check_ratio(size, len(content))
        if size <= _TRUSTED:
            chunks.append(chunk)
    return b"".join(chunks) if size <= _TRUSTED else read_capped(opener(io.BytesIO(content)))


def _check_ratio(size: int, packed: int) -> None:
    if size > max(_TRUSTED, _RATIO * packed):
        raise InputError(f"too large: the limit for packed data is {_RATIO} times its size")


class _Streams:
    """Packed streams in a row. `bz2.open` and `lzma.open` stop in silence at a damaged one."""

    def __init__(self, packed: IO[bytes], new_decompressor: Callable[[], Any]) -> None:
        self._packed, self._new_decompressor = packed, new_decompressor
        self._decompressor = new_decompressor()

    def read(self, size: int) -> bytes:
        while True:
            block = b""
            if self._decompressor.eof:
                if not (block := self._next_stream()):
                    return b""
                self._decompressor = self._new_decompressor()
            elif self._decompressor.needs_input and not (block := self._packed.read(_BLOCK)):
                raise EOFError("it ends inside a stream")
            if chunk := self._decompressor.decompress(block, size):
                return chunk

    def _next_stream(self) -> bytes:
        start = self._decompressor.unused_data.lstrip(_PADDING)
        while not start and (block := self._packed.read(_BLOCK)):
            start = block.lstrip(_PADDING)
        return start


def _gzip(stream: IO[bytes]) -> Any:
    import gzip

    return gzip.open(stream)


def _bzip2(stream: IO[bytes]) -> Any:
    import bz2

    return _Streams(stream, bz2.BZ2Decompressor)


def _xz(stream: IO[bytes]) -> Any:
    import lzma

    return _Streams(stream, lzma.LZMADecompressor)


def _zip(stream: IO[bytes]) -> Any:
    import zipfile

    archive = zipfile.ZipFile(stream)
    sizes = {entry.filename: entry.file_size for entry in archive.infolist() if not entry.is_dir()}
    if "[Content_Types].xml" in sizes or {"mimetype", "content.xml"} <= sizes.keys():
        check_size(size=sum(sizes.values()))
        _check_ratio(sum(sizes.values()), stream.seek(0, io.SEEK_END))
        raise _Workbook
    return archive.open(_only_file(sizes))


def _tar(stream: IO[bytes]) -> Any:
    import tarfile

    archive = tarfile.TarFile(fileobj=stream)
    return archive.extractfile(
        _only_file({entry.name: entry.size for entry in archive if entry.isfile()})
    )


def _only_file(sizes: dict[str, int]) -> str:
    """macOS adds hidden files to an archive, and the repositories of networks a README."""
    names = [name for name in sizes if not name.rpartition("/")[2].startswith(".")]
    if len(names) > 1:
        names = [name for name in names if not re.search(r"(^|/)(readme|meta\.)[^/]*$", name, re.I)]
    if any(name.lower().endswith(".shp") for name in names):
        raise InputError("this is a shapefile, which is not read: save it as GeoJSON or CSV")
    if len(names) != 1:
        raise InputError(f"the archive holds {len(names)} files, not one: unpack it and pick one")
    check_size(size=sizes[names[0]])
    return names[0]


_OPENERS: dict[str, Callable[[IO[bytes]], Any]] = {
    "gzip": _gzip,
    "bzip2": _bzip2,
    "xz": _xz,
    "zip": _zip,
    "tar": _tar,
}
