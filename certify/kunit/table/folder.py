"""A folder of certificates, from which a table resumes."""

import os
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Generic

from certify.certificates.loading import MAX_BYTES, from_bytes
from certify.certificates.saving import save_certificate
from certify.errors import FileError, InputError
from certify.kunit.bounds import Kind
from certify.output.files import require_writable_folder
from certify.reading.files import read_bytes


class RatioFolder(Generic[Kind]):
    """A folder with one certificate of a kind for each k. An invalid file is copied, never lost."""

    NAMES = r"(ratio|prophet-ratio|prophet-upper)-\d+\.json"

    def __init__(
        self, path: Path, kind: type[Kind], notice: Callable[[str], None] | None, ks: Iterable[int]
    ) -> None:
        self._path = path
        self._kind: type[Kind] = kind
        self._notice = notice
        self._found: dict[int, tuple[Kind, bytes]] = {}
        # A folder that already has every file may be read-only.
        if not all(os.path.isfile(self._file(k)) for k in ks):
            require_writable_folder(path)

    def _file(self, k: int) -> Path:
        return self._path / f"{self._kind.FORMAT.partition('/')[2]}-{k:06d}.json"

    def _set_aside(self, k: int, data: bytes, reason: str) -> None:
        """Keep the bytes that were judged. Another run may have replaced the file since."""
        file = self._file(k)
        for n in count():
            aside = file.with_name(f"{file.name}.rejected{n or ''}")
            try:
                with aside.open("xb") as stream:
                    stream.write(data)
                break
            except FileExistsError:
                if aside.is_file() and read_bytes(aside, MAX_BYTES) == data:
                    break
            except OSError as error:
                raise FileError(f"{file}: cannot set it aside: {error.strerror}") from None
        if self._notice:
            self._notice(f"{file} is invalid ({reason}); kept as {aside.name} and computed again")

    def saved(self, k: int) -> Kind | None:
        """Return the unchecked certificate saved for k, if there is a well-formed one."""
        if not self._file(k).exists():
            return None
        data = read_bytes(self._file(k), MAX_BYTES)
        try:
            certificate = from_bytes(data)
        except InputError as error:
            self._set_aside(k, data, str(error))
            return None
        if not isinstance(certificate, self._kind) or certificate.k != k:
            self._set_aside(k, data, f"it is not about k = {k}, or is of another kind")
            return None
        self._found[k] = certificate, data
        return certificate

    def keep(self, certificate: Kind, rejections: Mapping[str, str]) -> None:
        """Save a proved certificate. `rejections` says why one that was found was invalid."""
        rejection = rejections.get(certificate.FORMAT)
        found, data = self._found.pop(certificate.k, (None, b""))
        if rejection is not None:
            self._set_aside(certificate.k, data, rejection)
        if found != certificate or rejection is not None:
            save_certificate(certificate, self._file(certificate.k))
