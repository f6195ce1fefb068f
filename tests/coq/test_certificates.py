"""Coq's checker agrees with Arb's, on certificates that are true and on ones that are not."""

import json
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify.check.ratio.certificate import RatioCertificate
from certify.coq import certificates as ratio
from tests.tools import needs, needs_coq

pytestmark = [needs_coq, pytest.mark.usefixtures("library")]

SAMPLES = Path(__file__).parents[1] / "samples"


def checked(cli, *certificates):
    names = [f"{n}.json" for n in range(len(certificates))]
    for name, certificate in zip(names, certificates, strict=True):
        Path(name).write_text(json.dumps(certificate.to_json()))
    return cli("check", "--backend", "coq", "--format", "json", *names)


def test_true_certificates_pass(cli):
    fine = certify.tight_ratio(3, digits=50).certificate
    run = checked(
        cli,
        certify.tight_ratio(1).certificate,
        certify.tight_ratio(250).certificate,
        replace(fine, upper=Fraction(7, 9)),  # wide, yet its lower bound needs many bits
        RatioCertificate(3, Fraction(-1), Fraction(2), (Fraction(0), Fraction(3))),
        RatioCertificate(2, Fraction(1, 2), Fraction(1), (Fraction(1),)),
    )
    assert [result["reason"] for result in run.json["results"]] == [None] * 5
    assert (run.code, run.json["backend"]) == (0, "coq")


def test_false_certificates_fail_even_if_arb_is_fooled(cli, monkeypatch):
    true = certify.tight_ratio(3).certificate
    high, low = replace(true, lower=true.upper), replace(true, upper=true.lower)
    run = checked(cli, high, low, replace(true, k=4))
    assert (run.code, [result["valid"] for result in run.json["results"]]) == (1, [False] * 3)
    assert "Coq's checker refused" in run.json["results"][0]["reason"]
    monkeypatch.setattr(ratio, "check_certificate", lambda _: "")
    monkeypatch.setattr(ratio, "MAX_COQ_BITS", 200)
    with pytest.raises(certify.ProofError, match="refused it at 200 bits"):
        certify.check_certificate(high.to_json(), "coq")


def test_another_kind_is_bad_input(cli):
    run = cli("check", "--backend", "coq", SAMPLES / "lp-v1.json")
    assert (run.code, "only ocrs-certify/ratio" in run.err) == (2, True)


@needs("make")
def test_an_export_builds_its_certificates(library, tmp_path):
    """CI builds a whole export. Here the library is borrowed."""
    folder = certify.export_coq(
        tmp_path / "new", [certify.tight_ratio(k).certificate for k in (1, 9)]
    )
    for name in library.sources:
        shutil.copy(library.folder / f"{name}o", folder)
        (folder / name).with_suffix(".glob").touch()
    run = subprocess.run(["make", "Certificates.vo"], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "encloses 9 0." in (folder / "Certificates.v").read_text()
