"""Proving certificates with any back end, and handing them on as a Coq project."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypeAlias

from certify.check import kinds
from certify.check.certificate import Certificate
from certify.errors import InputError, quoted

Given: TypeAlias = Certificate | Mapping[str, Any]


def _read(given: Given) -> Certificate:
    return given if isinstance(given, Certificate) else kinds.from_json(given)


def prover(backend: str) -> Callable[[Certificate], str]:
    """Return the function that proves a certificate with this back end."""
    if backend == "coq":
        from certify.coq.prover import Prover

        return Prover().prove
    if backend not in ("arb", "mpmath"):
        raise InputError(f"unknown back end {quoted(backend)}; choose arb, mpmath or coq")
    return lambda given: kinds.check_certificate(given, "arb" if backend == "arb" else "mpmath")


def check_certificate(certificate: Given, backend: Literal["arb", "mpmath", "coq"] = "arb") -> str:
    """Prove a certificate, or its JSON document, and return the proved statement in words.

    It raises `ProofError` if the witness does not prove the statement, undecided included, and
    `InputError` if the certificate is malformed.

    Args:
        certificate: One of any kind, or the mapping that its `to_json()` gives.
        backend: "arb"; "mpmath" for a slower second opinion that uses no flint; or "coq", for a
            `ratio` or `prophet-ratio` certificate, if Coq is installed.

    >>> import certify
    >>> check_certificate(certify.tight_ratio(2, digits=4).certificate)
    'γ*_2 lies in [0.6147, 0.6148]'
    """
    return prover(backend)(_read(certificate))


def export_coq(folder: str | Path, certificates: Iterable[Given] = ()) -> Path:
    """Write the Coq library as a project that builds with `make` and no Python.

    Writing it needs no Coq.

    Args:
        folder: A folder that is new or empty.
        certificates: Those to state as theorems, of the kinds `ratio` and `prophet-ratio`. Each
            is checked first.

    Returns:
        The folder's path.

    >>> import tempfile, certify
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     project = export_coq(folder, [certify.tight_ratio(9).certificate])
    ...     "Theorem gamma_9" in (project / "Certificates.v").read_text()
    True
    """
    from certify.coq.certificates import as_goal
    from certify.coq.export import project
    from certify.output.files import require_writable_folder, write_whole

    path, goals = Path(folder), [as_goal(_read(given)) for given in certificates]
    files = project(goals)
    for goal in goals:
        kinds.check_certificate(goal.certificate)
    require_writable_folder(path)
    if os.listdir(path):
        raise InputError(f"{path}: the folder is not empty; name a new one")
    for name, text in files.items():
        write_whole(path / name, text)
    return path
