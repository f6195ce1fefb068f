"""Writing files whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path

from certify.reading.files import FileError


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
