"""Saving certificates."""

import json
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path

from certify.arithmetic.errors import InputError
from certify.check.certificate import Certificate
from certify.check.ratio.certificate import RatioCertificate
from certify.reading.certificates import parse_certificate
from certify.reading.files import FileError
from certify.reports.files import make_folder, write_whole


def save_certificate(certificate: Certificate, path: str | Path) -> None:
    """Write a certificate as JSON, whole or not at all."""
    write_whole(Path(path), json.dumps(certificate.to_json(), indent=1) + "\n")


def save_all(certificates: Mapping[str, Certificate], folder: Path) -> None:
    """Write each certificate into a folder, under its name."""
    for name, certificate in certificates.items():
        save_certificate(certificate, folder / f"{name}.json")


class RatioFolder:
    """A folder with one ratio certificate for each k. An invalid file is renamed, never lost."""

    def __init__(self, path: Path, notice: Callable[[str], None] | None) -> None:
        make_folder(path)
        self._path = path
        self._notice = notice
        self._found: dict[int, RatioCertificate] = {}

    def _file(self, k: int) -> Path:
        return self._path / f"ratio-{k:06d}.json"

    def _set_aside(self, k: int, reason: str) -> None:
        file = self._file(k)
        names = (file.with_name(f"{file.name}.rejected{n or ''}") for n in count())
        aside = next(name for name in names if not name.exists())
        try:
            file.rename(aside)
        except OSError as error:
            raise FileError(f"{file}: cannot set it aside: {error.strerror}") from None
        if self._notice:
            self._notice(f"{file} is invalid ({reason}); kept as {aside.name} and computed again")

    def saved(self, k: int) -> RatioCertificate | None:
        """Return the unchecked certificate saved for k, if there is a well-formed one."""
        if not self._file(k).exists():
            return None
        try:
            certificate = parse_certificate(self._file(k))
        except FileError:
            raise
        except InputError as error:
            self._set_aside(k, str(error))
            return None
        if not isinstance(certificate, RatioCertificate) or certificate.k != k:
            self._set_aside(k, f"it is not about γ*_{k}")
            return None
        self._found[k] = certificate
        return certificate

    def keep(self, certificate: RatioCertificate, rejection: str | None) -> None:
        """Save a proved certificate. `rejection` says why the one found before was invalid."""
        if rejection is not None:
            self._set_aside(certificate.k, rejection)
        if self._found.pop(certificate.k, None) != certificate or rejection is not None:
            save_certificate(certificate, self._file(certificate.k))
