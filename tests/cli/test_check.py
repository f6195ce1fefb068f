import json
from pathlib import Path

import pytest

from certify import CertifyError, check_certificate, load_certificate, save_certificate
from certify.check.kinds import KINDS
from tests.tools import CASES, python

SAMPLES = sorted((Path(__file__).parents[1] / "samples").glob("*-v[0-9].json"))
RATIO = next(path for path in SAMPLES if path.name == "ratio-v1.json").read_text()


def test_there_is_a_sample_of_every_format():
    assert {type(load_certificate(path)) for path in SAMPLES} == set(KINDS)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_saved_samples_open_whole(sample, tmp_path):
    certificate = load_certificate(sample)
    assert check_certificate(certificate) == check_certificate(json.loads(sample.read_text()))
    save_certificate(certificate, tmp_path / "copy.json")
    assert json.loads((tmp_path / "copy.json").read_text()) == json.loads(sample.read_text())


def test_the_second_opinion_runs_with_flint_absent():
    program = "import sys; sys.modules['flint'] = None; from certify.cli.main import main; main()"
    run = python("-c", program, "check", "--backend", "mpmath", *SAMPLES)
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.count(": valid: ") == len(SAMPLES)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('45"]}', "", "truncated"),
        ('"version": 1', '"version": 2', "unknown version 2"),
        ('"version": 1', '"version": true', "unknown version"),
        ("/ratio", "/other", "unknown format"),
        ('"0.6147"', '"0.61478"', "false that A_"),
        ('"0.6147"', '"NaN"', "'NaN' is not a number"),
        ('"0.6147"', "NaN", "NaN is not a number"),
        ('"0.6147"', "0.6147", "in a string"),
        ('"0.6148"', '"1e999999999"', "exponent"),
        ('"0.6148"', "1e99999999999999999999", "too large"),
        ('"0.62662545"', '"2.5"', "not in order"),
        ('["0.62662545"]', '"0"', "must be a list"),
        ('"k": 2', '"k": 2.0', "whole number"),
        ('"k": 2', '"k": 1000000000000', "limit"),
        ('"k": 2', '"k": 3, "k": 2', "appears twice"),
        ('"k": 2,', "", "'k' is missing"),
        pytest.param('"k": 2', '"k": ' + "9" * 5000, "too large", id="long"),
        pytest.param('"k": 2', '"k": ' + "[" * 100_000, "nested", id="deep"),
        pytest.param(RATIO, "[]", "JSON object", id="list"),
    ],
)
def test_damaged_files_are_refused_with_the_reason(cli, old, new, reason):
    Path("good.json").write_text(RATIO)
    Path("bad.json").write_text(RATIO.replace(old, new))
    run = cli("check", "bad.json", "good.json", "--format", "json")
    bad, good = run.json["results"]
    assert (run.code, bad["file"], bad["valid"], good["valid"]) == (1, "bad.json", False, True)
    assert reason in bad["reason"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_certificate_saved_by_another_editor(cli, encoding):
    Path("c.json").write_text(RATIO, encoding=encoding, newline="\r\n")
    assert cli("check", "c.json").code == 0


def test_a_missing_file_is_bad_input(cli):
    run = cli("check", "absent.json")
    assert run.code == 2
    assert "absent.json: cannot read it" in run.err


def test_the_output_never_replaces_an_input(cli):
    Path("c.json").write_text(RATIO)
    assert cli("check", "c.json", "--output", "c.json").refused("overwrite")
    assert Path("c.json").read_text() == RATIO


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
def test_the_checker_works_without_assertions(tmp_path, backend):
    forged = tmp_path / "forged.json"
    forged.write_text(RATIO.replace("0.6148", "0.61476"))
    run = python("-O", "-m", "certify", "check", "--backend", backend, forged, *SAMPLES)
    assert run.returncode == 1
    assert (run.stdout.count(": INVALID: "), run.stdout.count(": valid: ")) == (1, len(SAMPLES))


@pytest.mark.parametrize("name", ["long-coefficients.json", "fine-unit.json"])
def test_a_small_certificate_cannot_ask_for_much_work(cli, name):
    (result,) = cli("check", CASES / name, "--format", "json").json["results"]
    assert not result["valid"] and "past the limit" in result["reason"]


@pytest.mark.parametrize("name", ["near-tie-floor-v1.json", "many-digits-v1.json"])
def test_version_1_keeps_its_ties_and_its_digits(cli, name):
    assert cli("check", CASES / "forecasts" / name).code == 0


@pytest.mark.parametrize(
    ("name", "loosened"),
    [
        ("long-numbers-value-v1.json", {"online": {"lower": "0", "upper": "1e99"}}),
        ("long-numbers-floor-v1.json", {"guarantee": "0"}),
    ],
)
def test_version_1_keeps_its_limits_for_the_bounds_that_it_wrote(name, loosened):
    saved = json.loads((CASES / "forecasts" / name).read_text())
    assert "2 periods of Poisson demand" in check_certificate(saved)
    for other in (saved | loosened, saved | {"version": 2, "coarse": False}):
        with pytest.raises(CertifyError, match="past the limit"):
            check_certificate(other)
