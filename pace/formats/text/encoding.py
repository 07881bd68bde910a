"""Text as people save it, brought to one form: UTF-8 with line feeds."""

import codecs
import re

from pace.core.errors import InputError
from pace.core.notes import Flag, note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SPACE = rb"\xc2?\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80"


def normalised(content: bytes, encoding: str | None = None) -> bytes:
    """Without an encoding or a mark, bytes beyond ASCII stay as they are: most are in comments."""
    if encoding := _wide_encoding(content) or encoding:
        try:
            content = content.decode(encoding).encode()
        except LookupError:
            raise InputError(f"{Flag('encoding')}: there is no encoding {encoding!r}") from None
        except UnicodeError as error:
            raise InputError(f"the text is not {encoding}: {error}") from None
    content = content.removeprefix(codecs.BOM_UTF8)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    content = content.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if (position := content.find(0)) >= 0:
        raise fault_at(content, position, "a zero byte: this is no text file")
    return content


def decoded(text: bytes, declared: bytes | None = None) -> str:
    """Normalised text whose names matter. A code page cannot be recognised, so a guess is loud."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        if declared and not declared.lower().startswith(b"utf"):
            return normalised(text, declared.decode()).decode()
        note(f"the text is not UTF-8 and is read as Windows-1252: {Flag('encoding')} names another")
    try:
        return text.decode("cp1252")
    except UnicodeDecodeError as error:
        raise fault_at(
            text, error.start, f"unknown code page: name it with {Flag('encoding')}"
        ) from None


def with_plain_spaces(text: bytes) -> bytes:
    """Text from a web page has no-break and other spaces. Only for text that has no names."""
    return text if text.isascii() else re.sub(_OTHER_SPACE, b" ", text)


def fault_at(text: bytes, position: int, cause: str) -> InputError:
    line = text.count(b"\n", 0, max(position, 0)) + 1
    return InputError(f"line {line}: {cause}")


def quoted(token: bytes | str) -> str:
    """A piece of a user's file, made fit for a one-line message."""
    text = token.decode(errors="replace") if isinstance(token, bytes) else token
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:200:2], content[1:200:2]
    if 2 * odd.count(0) > len(odd) and 0 not in even:
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and odd and 0 not in odd:
        return "utf-16-be"
    return None
