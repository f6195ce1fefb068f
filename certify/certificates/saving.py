"""Saving certificates."""

import json
from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from certify.check.certificate import Certificate
from certify.output.files import write_whole


def save_certificate(certificate: Certificate, path: str | Path) -> None:
    """Write a certificate as JSON, whole or not at all.

    Args:
        certificate: One of any kind, such as a result's `certificate`.
        path: The file to write.

    >>> import os, tempfile, certify
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_certificate(certify.tight_ratio(2).certificate, f"{folder}/two.json")
    ...     os.listdir(folder)
    ['two.json']
    """
    write_whole(
        Path(path), chain(json.JSONEncoder(indent=1).iterencode(certificate.to_json()), "\n")
    )


def save_all(certificates: Mapping[str, Certificate], folder: Path) -> None:
    """Write each certificate into a folder, under its name."""
    for name, certificate in certificates.items():
        save_certificate(certificate, folder / f"{name}.json")
