"""Certificates from files."""

from pathlib import Path

from certify.check.certificate import Certificate
from certify.check.kinds import from_json
from certify.errors import FileError, InputError
from certify.reading.files import decode, read_bytes
from certify.reading.strict_json import parse_json

MAX_BYTES = 4 * 10**9


def from_bytes(data: bytes) -> Certificate:
    """Return the certificate that a file holds, not yet checked."""
    return from_json(parse_json(decode(data)))


def parse_certificate(path: Path) -> Certificate:
    """Read a certificate. Only a `FileError` names the file; other errors give the bare reason."""
    return from_bytes(read_bytes(path, MAX_BYTES))


def load_certificate(path: str | Path) -> Certificate:
    """Read a certificate of any kind. It is not proved until `check_certificate` passes it.

    Args:
        path: The JSON file.

    Returns:
        The certificate, which has `to_json()`.

    >>> import pathlib, tempfile, certify
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     table = certify.ratio_table("8", certificates=folder)
    ...     load_certificate(pathlib.Path(folder, "ratio-000008.json")).to_json()["lower"]
    '0.7886799135'
    """
    try:
        return parse_certificate(Path(path))
    except FileError:
        raise
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
