"""Writing files whole or not at all, and finding out beforehand whether that can be done."""

import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from certify.errors import FileError

# A long text may come in pieces, so that it is never held whole.
Content: TypeAlias = str | bytes | Iterable[str]

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")


def _descriptor(path: Path) -> int | None:
    """Return the open file that a name such as /dev/stdout stands for, if it stands for one."""
    for _ in range(40):  # as many links as a system follows
        if path.name.isdecimal() and _DESCRIPTORS.fullmatch(os.path.realpath(path.parent)):
            return int(path.name)
        if not os.path.islink(path):
            break
        path = path.parent / os.readlink(path)
    return None


def _is_device(path: Path) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _draft(folder: Path) -> Path:
    return folder / f".{uuid.uuid4().hex}.tmp"


def _try_writing_in(folder: Path) -> None:
    """Raise OSError unless a file can be made here. Permissions alone do not tell."""
    draft = _draft(folder)
    draft.touch()
    draft.unlink()


def require_writable(path: Path) -> None:
    """Refuse a destination that cannot be written, so that no work is spent first."""
    if os.path.isdir(path):
        raise FileError(f"{path}: cannot write it: it is a folder")
    if not os.path.isdir(path.parent):
        raise FileError(f"{path}: cannot write it: the folder {path.parent} does not exist")
    descriptor = _descriptor(path)
    if descriptor is None and os.path.exists(path) and not os.access(path, os.W_OK):
        raise FileError(f"{path}: cannot write it: permission denied")
    try:
        if descriptor is not None:
            os.fstat(descriptor)
        elif not _is_device(path):
            with suppress(FileNotFoundError):
                path.stat()  # fails for a name that is too long, or a loop of links
            _try_writing_in(Path(os.path.realpath(path)).parent)
    except OSError as error:
        raise FileError(f"{path}: cannot write it: {error.strerror}") from None


def make_folder(path: Path) -> None:
    """Create a folder for results if it is not there."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{path}: cannot use it as a folder: {error.strerror}") from None


def require_writable_folder(path: Path) -> None:
    """Create a folder for results, and refuse one in which no file can be made."""
    make_folder(path)
    try:
        _try_writing_in(path)
    except OSError as error:
        raise FileError(f"{path}: cannot write in this folder: {error.strerror}") from None


def _encoded(content: Content) -> Iterator[bytes]:
    for piece in [content] if isinstance(content, str | bytes) else content:
        yield piece.encode("utf-8", "backslashreplace") if isinstance(piece, str) else piece


def write_whole(path: Path, content: Content) -> None:
    """Replace a file in one step, so that an interruption leaves the old one or the new one.

    A device, a pipe or a file that the shell has opened is written to, and never replaced.
    """
    try:
        descriptor = _descriptor(path)
        if descriptor is not None or _is_device(path):
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                stream.writelines(_encoded(content))
            return
        target = Path(os.path.realpath(path))
        draft = _draft(target.parent)
        try:
            with draft.open("wb") as stream:
                stream.writelines(_encoded(content))
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(f"{path}: cannot write it: {error.strerror}") from None
