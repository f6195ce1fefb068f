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
from certify.check.ratio.prophet_ratio import ProphetRatioCertificate
from certify.coq import certificates, prover
from tests.tools import needs, needs_coq

pytestmark = [needs_coq, pytest.mark.usefixtures("library")]

SAMPLES = Path(__file__).parents[1] / "samples"


def checked(cli, *given):
    names = [f"{n}.json" for n in range(len(given))]
    for name, certificate in zip(names, given, strict=True):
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


def test_true_certificates_against_the_prophet_pass(cli):
    fine = certify.prophet_ratio(3, digits=50).certificate
    times = (Fraction(5, 2), Fraction(1))
    run = checked(
        cli,
        certify.prophet_ratio(1).certificate,
        certify.prophet_ratio(100).certificate,
        replace(fine, upper=Fraction(7, 9)),
        ProphetRatioCertificate(3, Fraction(62, 100), Fraction(74, 100), times),
        ProphetRatioCertificate(3, Fraction(-1), Fraction(2), (Fraction(0), Fraction(0))),
    )
    assert [result["reason"] for result in run.json["results"]] == [None] * 5
    assert "k = 100, the best ratio against the prophet" in run.out


@pytest.mark.parametrize("times", [(1, Fraction(5, 2)), (Fraction(5, 2), -1), (1,), (3, 2, 1)])
def test_coq_itself_refuses_times_of_the_wrong_shape(library, times):
    """These bounds need no cost, so only the shape is at fault."""
    honest = ProphetRatioCertificate(3, Fraction(0), Fraction(1), (Fraction(2), Fraction(1)))
    goal, opening = certificates.as_goal(honest), certificates.opening(certificates.PROPHET)
    wrong = replace(goal, witness=tuple(map(Fraction, times)), bits=[60])
    with pytest.raises(certify.ProofError, match="true = true"):
        library.run(opening + wrong.theorem("wrong"))


@pytest.mark.parametrize("ratio", [certify.tight_ratio, certify.prophet_ratio])
def test_false_certificates_fail_even_if_arb_is_fooled(cli, monkeypatch, ratio):
    true = ratio(3).certificate
    high, low = replace(true, lower=true.upper), replace(true, upper=true.lower)
    run = checked(cli, high, low, replace(true, k=4))
    assert (run.code, [result["valid"] for result in run.json["results"]]) == (1, [False] * 3)
    assert "Coq's checker refused" in run.json["results"][0]["reason"]
    monkeypatch.setattr(prover, "check_certificate", lambda _: "")
    monkeypatch.setattr(certificates, "MAX_COQ_BITS", 200)
    with pytest.raises(certify.ProofError, match="refused it at 200 bits"):
        certify.check_certificate(high.to_json(), "coq")


def test_another_kind_is_bad_input(cli):
    run = cli("check", "--backend", "coq", SAMPLES / "lp-v1.json")
    assert (run.code, "only ocrs-certify/ratio" in run.err) == (2, True)


@needs("make")
def test_an_export_builds_its_certificates(library, tmp_path):
    """CI builds a whole export. Here the library is borrowed."""
    ratios = [ratio(k) for ratio in (certify.tight_ratio, certify.prophet_ratio) for k in (1, 9)]
    folder = certify.export_coq(tmp_path / "new", [ratio.certificate for ratio in ratios])
    for name in library.sources:
        shutil.copy(library.folder / f"{name}o", folder)
        (folder / name).with_suffix(".glob").touch()
    run = subprocess.run(["make", "Certificates.vo"], cwd=folder, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    script = (folder / "Certificates.v").read_text()
    assert "gamma_9 : encloses 9 0." in script
    assert "prophet_9 : encloses_prophet 9 0." in script
