"""Reading and proving a certificate of any kind."""

from collections.abc import Mapping
from typing import Any, get_args

from certify.check.algebra.certificate import ObligationCertificate
from certify.check.certificate import Backend, Certificate, field
from certify.check.instance.floor import BandedFloorCertificate, FloorCertificate
from certify.check.instance.value import ValueCertificate
from certify.check.knapsack.unit_density import UnitDensityCertificate
from certify.check.lp.certificate import LpCertificate
from certify.check.ratio.certificate import RatioCertificate
from certify.check.ratio.prophet_bound import ProphetBoundCertificate
from certify.check.ratio.two_unit_prophet import ProphetCertificate
from certify.check.ratio.two_unit_ratio import TwoUnitRatioCertificate
from certify.errors import InputError, quoted

KINDS: tuple[type[Certificate], ...] = (
    RatioCertificate,
    LpCertificate,
    UnitDensityCertificate,
    ProphetCertificate,
    TwoUnitRatioCertificate,
    ProphetBoundCertificate,
    FloorCertificate,
    BandedFloorCertificate,
    ValueCertificate,
    ObligationCertificate,
)


def from_json(document: object) -> Certificate:
    """Return the certificate that a JSON document describes, not yet checked."""
    if not isinstance(document, Mapping):
        raise InputError("a certificate is a JSON object with 'format' and 'version'")
    name, version = field(document, "format"), field(document, "version")
    versions = {kind.VERSION: kind for kind in KINDS if name == kind.FORMAT}
    if not versions:
        known = ", ".join(dict.fromkeys(kind.FORMAT for kind in KINDS))
        raise InputError(f"unknown format {quoted(name)}; the formats are {known}")
    if type(version) is not int or version not in versions:
        raise InputError(
            f"unknown version {quoted(version)} of {name}; this release reads "
            f"version {' and '.join(map(str, versions))}"
        )
    return versions[version]._from_fields(document)


def check_certificate(
    certificate: Certificate | Mapping[str, Any], backend: Backend = "arb"
) -> str:
    """Prove a certificate, or its JSON document, and return the proved statement in words.

    It raises `ProofError` if the witness does not prove the statement, undecided included, and
    `InputError` if the certificate is malformed.

    Args:
        certificate: One of any kind, or the mapping that its `to_json()` gives.
        backend: "arb", or "mpmath" for a slower second opinion that uses no flint.
    """
    if backend not in get_args(Backend):
        raise InputError(f"unknown back end {quoted(backend)}; choose arb or mpmath")
    if not isinstance(certificate, Certificate):
        certificate = from_json(certificate)
    return certificate._prove(backend)
