"""Reading and proving a certificate of any kind."""

from collections.abc import Mapping

from certify.check.algebra.certificate import ObligationCertificate
from certify.check.certificate import Backend, Certificate, field
from certify.check.forecast.certificates import (
    ForecastFloorCertificate,
    ForecastFloorCertificateV1,
    ForecastValueCertificate,
    ForecastValueCertificateV1,
)
from certify.check.instance.floor import BandedFloorCertificate, FloorCertificate
from certify.check.instance.value import ValueCertificate
from certify.check.knapsack.unit_density import UnitDensityCertificate
from certify.check.lp.certificate import LpCertificate
from certify.check.ratio.certificate import RatioCertificate
from certify.check.ratio.prophet_bound import ProphetBoundCertificate
from certify.check.ratio.prophet_ratio import ProphetRatioCertificate
from certify.check.ratio.two_unit_prophet import TwoUnitProphetCertificate
from certify.check.ratio.two_unit_ratio import TwoUnitRatioCertificate
from certify.errors import InputError, quoted

KINDS: tuple[type[Certificate], ...] = (
    RatioCertificate,
    LpCertificate,
    UnitDensityCertificate,
    TwoUnitProphetCertificate,
    TwoUnitRatioCertificate,
    ProphetBoundCertificate,
    ProphetRatioCertificate,
    FloorCertificate,
    BandedFloorCertificate,
    ValueCertificate,
    ForecastValueCertificateV1,
    ForecastValueCertificate,
    ForecastFloorCertificateV1,
    ForecastFloorCertificate,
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


def check_certificate(certificate: Certificate, backend: Backend = "arb") -> str:
    """Prove a certificate and return its statement in words, or raise `ProofError`."""
    return certificate._prove(backend)
