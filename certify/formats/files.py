"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
import shutil
import uuid
from pathlib import Path

from certify.arithmetic.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class FileError(InputError):
    """A file could not be opened or written, whatever it holds."""


def read_bytes(path: Path, limit: int) -> bytes:
    """Return the contents of a file or pipe of at most `limit` bytes."""
    try:
        with path.open("rb") as stream:
            too_long = os.fstat(stream.fileno()).st_size > limit
            data = b"" if too_long else stream.read(limit + 1)
    except OSError as error:
        raise FileError(f"{path}: cannot read it: {error.strerror}") from None
    if too_long or len(data) > limit:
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


def require_writable(path: Path) -> None:
    """Refuse a destination that cannot be written, so that no work is spent first."""
    if os.path.isdir(path):
        raise FileError(f"{path}: cannot write it: it is a folder")
    if not os.path.isdir(path.parent):
        raise FileError(f"{path}: cannot write it: the folder {path.parent} does not exist")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise FileError(f"{path}: cannot write it: permission denied")


def make_folder(path: Path) -> None:
    """Create a folder for results if it is not there."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{path}: cannot use it as a folder: {error.strerror}") from None


def write_whole(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new one."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or a pipe is written, never replaced
            path.write_bytes(data)
            return
        target = path.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(f"{path}: cannot write it: {error.strerror}") from None
