"""Decoding the text files that users give, in the one place that does it."""

import codecs
import io
import re
import tokenize
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from symmaint.errors import InputError

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
FALLBACK_ENCODING = "cp1252"
# Other alphabets give runs of high bytes (Japanese alternates them), and damaged UTF-8 keeps its pairs.
_NOT_WESTERN = re.compile(rb"[\xa1-\xff]{4}|[\xc0-\xff]{3}|(?:[\x81-\x83][\x40-\xfc]){2}|\xc3[\x80-\xbf]")
_LONGEST_WHOLE_FILE = 10_000_000


def read_text(path: Path, encoding: str | None = None) -> str:
    """A small file's text, with plain line ends."""
    with opened(path) as stream:
        return decode(stream.read(_LONGEST_WHOLE_FILE + 1), str(path), encoding)


def decode(data: bytes, origin: str, encoding: str | None = None) -> str:
    """The text of `data`, with plain line ends; `origin` names it in messages."""
    if len(data) > _LONGEST_WHOLE_FILE:
        raise InputError(f"{origin} is larger than {_LONGEST_WHOLE_FILE // 10**6} MB")
    stream = io.BytesIO(data)
    return io.TextIOWrapper(stream, _encoding(stream, origin, encoding)).read().removeprefix("\ufeff")


def read_python(path: Path) -> str:
    """A Python file's source; a coding line in it is honoured."""
    with opened(path) as stream:
        try:
            declared = tokenize.detect_encoding(stream.readline)[0]
        except SyntaxError:
            declared = "utf-8"
    return read_text(path, None if declared.startswith("utf-8") else declared)


def encoding_of(path: Path, chosen: str | None = None) -> str:
    """The encoding of a file of any size."""
    with opened(path) as stream:
        return _encoding(stream, str(path), chosen)


@contextmanager
def open_text(path: Path, encoding: str) -> Iterator[TextIO]:
    """A stream of text with its line ends kept, as the csv module needs."""
    with opened(path) as stream, io.TextIOWrapper(stream, encoding, newline="") as text:
        yield text


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    with stream:
        yield stream


def _encoding(stream: BinaryIO, origin: str, chosen: str | None) -> str:
    """The encoding that the file marks, else the chosen one, else UTF-8, else Windows' Western code page."""
    head = stream.read(4096)
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None) or _unmarked_utf16(head)
    if chosen:
        try:
            "".encode(chosen)
        except LookupError:
            raise InputError(f"unknown encoding {chosen!r}; try utf-8, cp1252 or cp1251") from None
    if stated := marked or chosen:
        if _decodes(stream, stated):
            return stated
        raise InputError(f"{origin} is not {stated} text; save it as UTF-8")
    if _decodes(stream, "utf-8"):
        return "utf-8"
    if _decodes(stream, FALLBACK_ENCODING, unless=_NOT_WESTERN):
        return FALLBACK_ENCODING
    raise InputError(
        f"{origin} is not UTF-8, UTF-16 or Western European text ({_first_fault(stream)}); save it as UTF-8, "
        "or name its code page with --encoding (such as cp1251, gbk or cp932)"
    )


def _first_fault(stream: BinaryIO) -> str:
    """Where a stream that is not UTF-8 text first shows it."""
    for number, line in enumerate(stream, 1):
        if fault := re.search("[\0\udc80-\udcff]", line.decode("utf-8", "surrogateescape")):
            return f"line {number} has the byte {ord(fault[0]) % 256:#04x}"
    return "it changed while it was read"


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) // 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decodes(stream: BinaryIO, encoding: str, unless: re.Pattern[bytes] | None = None) -> bool:
    """Whether the whole stream is text in this encoding. Leaves the stream at its start."""
    decoder = codecs.getincrementaldecoder(encoding)()
    stream.seek(0)
    try:
        while block := stream.read(1 << 16):
            if "\0" in decoder.decode(block) or (unless and unless.search(block)):
                return False
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    finally:
        stream.seek(0)
    return True
