"""Reading text as people save it."""

import codecs
import os
import sys
from io import BufferedIOBase, BytesIO
from pathlib import Path
from typing import IO

from certify.errors import FileError, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_limited(stream: IO[bytes] | BufferedIOBase, limit: int) -> bytes | None:
    """Return all of a stream, or None if it is longer than `limit`. Memory follows its length."""
    whole = BytesIO()
    while chunk := stream.read(1 << 20):
        whole.write(chunk)
        if whole.tell() > limit:
            return None
    return whole.getvalue()


def is_standard_input(path: Path) -> bool:
    """Whether a name stands for standard input: it is `-`, and no file has that name."""
    return str(path) == "-" and not path.exists()


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the contents of a file or pipe of at most `limit` bytes. `-` is standard input."""
    try:
        if is_standard_input(path):
            data = read_limited(sys.stdin.buffer, limit) if sys.stdin else b""
        else:
            with path.open("rb") as stream:
                too_long = os.fstat(stream.fileno()).st_size > limit
                data = None if too_long else read_limited(stream, limit)
    except OSError as error:
        raise FileError(f"{path}: cannot read it: {error.strerror}") from None
    if data is None:
        raise FileError(f"{path}: the file is past the limit of {limit // 10**6:,} MB")
    return data


def decode(data: bytes) -> str:
    """Decode by the byte-order mark, or else as UTF-16, UTF-8 or Windows-1252, in that order."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and 4 * data[:200].count(0) > len(data[:200]):
        # Unmarked UTF-16: mostly Latin text has its zero bytes all on one side.
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252")
