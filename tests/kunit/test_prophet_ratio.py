"""The best ratio against the prophet: its search, its certificate and its place in the table."""

import csv
import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
import sympy as sp

from certify import (
    CertifyError,
    InputError,
    check_certificate,
    constants,
    hard_instance,
    prophet_ratio,
    value,
)
from certify.check.ratio.prophet_ratio import ProphetRatioCertificate, costs
from derivations import derive

both_backends = pytest.mark.parametrize("backend", ["arb", "mpmath"])
KNOWN = {
    1: "0.5",
    2: "0.62690128124715",
    3: "0.68523537308737",
    4: "0.72157438228418",
    5: "0.74726300585350",
    6: "0.76672177692214",
    7: "0.78214493057964",
    8: "0.79477362972902",
    10: "0.81443252635995",
    100: "0.93733944170613",
    1000: "0.979737992505",
}


def stated(k, lower, upper, times):
    header = {"format": "ocrs-certify/prophet-ratio", "version": 1}
    return header | {"k": k, "lower": lower, "upper": upper, "times": times.split()}


def cost_bounds(times, bits, flint=True):
    pairs = costs(times, bits, flint=flint)
    return [(Fraction(low, 1 << bits), Fraction(high, 1 << bits)) for low, high in pairs]


@pytest.mark.parametrize("k", KNOWN)
def test_the_known_values(k):
    digits = len(KNOWN[k]) - 2
    found, unit = prophet_ratio(k, digits), Fraction(1, 10**digits)
    assert Fraction(KNOWN[k]) in (found.lower, found.upper) and found.upper - found.lower <= unit


def test_two_units_agree_with_their_closed_form():
    assert prophet_ratio(2, 300).enclosure == constants(300).two_unit_prophet


def test_the_known_costs():
    found = [low for low, _ in cost_bounds([Fraction(5, 2), Fraction(1)], 60)]
    assert found == pytest.approx([1.457008726, 1.607367911, 1.363239369], abs=1e-9)


@pytest.mark.parametrize("flint", [True, False])
@pytest.mark.parametrize("bits", [8, 12, 20, 100])
@pytest.mark.parametrize("times", ["1/3", "0", "5/2 1", "2 2", "3 0", "40 9 1/100", "1 1 0"])
def test_the_costs_against_the_derived_polynomials(times, bits, flint):
    times = list(map(Fraction, times.split()))
    results = derive(len(times) + 1, topic="prophet-ratio").results
    for n, (low, high) in enumerate(cost_bounds(times, bits, flint)):
        formula = results[f"g_{n}"]
        point = {s: sp.Rational(times[int(s.name[-1]) - 1]) for s in formula.free_symbols}
        true, hair = Fraction(str(formula.xreplace(point).n(70))), Fraction(1, 10**60)
        assert low - hair <= true <= high + hair and high - low < 2 ** (12 - bits)


@both_backends
@pytest.mark.parametrize(
    "document",
    [
        stated(3, "0.68523", "0.68524", "2.49707305 1.15060309"),
        stated(3, "0.62", "0.74", "2.5 1"),
        stated(3, "0.1", "1", "0 0"),
        stated(1, "0.5", "0.5", ""),
    ],
)
def test_any_witness_that_proves_the_bounds_is_valid(document, backend):
    assert "the best ratio against the prophet lies in" in check_certificate(document, backend)


@pytest.mark.parametrize("seed", range(20))
def test_every_witness_brackets_the_ratio(seed):
    generator, k = random.Random(seed), 2 + seed % 7
    times = sorted((Fraction(generator.randint(0, 20 * k), 10) for _ in range(k - 1)), reverse=True)
    lows, highs = zip(*cost_bounds(times, 60), strict=True)
    assert min(lows) <= 1 / Fraction(KNOWN[k]) <= max(highs)


@both_backends
@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (stated(3, "0.68524", "0.69", "2.49707305 1.15060309"), "above 1/lower"),
        (stated(3, "0.68", "0.68523", "2.49707305 1.15060309"), "below 1/upper"),
        (stated(3, "0.68", "0.69", "2.5 1"), "g_1 is above 1/lower"),
        (stated(3, "0.1", "0.9", "1 2.5"), "out of order"),
        (stated(3, "0.1", "0.9", "2.5 -1"), "negative"),
        (stated(3, "0.1", "0.9", "2.5"), "needs 2 times"),
        (stated(3, "0.1", "0.9", "3 2 1"), "needs 2 times"),
        (stated(3, "-2", "-1", "2.5 1"), "not positive"),
        (stated(3, "1.5", "2", "2.5 1"), "above 1/lower"),
        (stated(10_001, "0.1", "0.9", "1"), "limit"),
    ],
)
def test_false_or_malformed_certificates_are_refused(document, reason, backend):
    with pytest.raises(CertifyError, match=reason):
        check_certificate(document, backend)


@both_backends
def test_bounds_wrong_by_a_hair_are_refused(backend):
    fine = prophet_ratio(5, 60)
    assert check_certificate(fine.certificate, backend)
    unit = Fraction(1, 10**60)
    for lower, upper in ((fine.upper, fine.upper + unit), (fine.lower - unit, fine.lower)):
        with pytest.raises(CertifyError, match=r"1/lower|1/upper"):
            check_certificate(replace(fine.certificate, lower=lower, upper=upper), backend)


def test_a_huge_time_is_dealt_with_at_once():
    huge = ProphetRatioCertificate(2, Fraction(1, 2), Fraction(1), (Fraction(10**3000),))
    with pytest.raises(CertifyError):
        check_certificate(huge)
    with pytest.raises(InputError, match="20,000 bits"):
        check_certificate(replace(huge, times=(Fraction(10**7000),)))


@pytest.mark.parametrize("seed", range(30))
def test_no_finite_instance_is_worse(seed):
    generator, k = random.Random(seed), 1 + seed % 4
    rows = []
    for t in range(generator.randint(k + 1, k + 8)):
        rarity = generator.choice([2, 4, 4 + t * t * 10])
        for _ in range(2):
            reward = generator.randint(1, 4 * rarity)
            rows.append({"query": t, "probability": Fraction(1, rarity), "reward": reward})
    found = value(rows, capacity=k)
    assert found.online_over_prophet >= prophet_ratio(k).lower


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_the_worst_instance_tends_to_the_ratio_from_above(k):
    ratios = []
    for n in (5, 25, 400):
        rows = hard_instance("prophet-upper", Fraction(1, 50 * n), k + 1 + n * (k - 1), k=k)
        ratios.append(value(rows).online_over_prophet)
    best = prophet_ratio(k)
    assert all(a > b for a, b in pairwise([*ratios, best.upper]))
    assert ratios[-1] - best.lower < 3e-4


def test_every_format_has_both_bounds(cli):
    for format in ("text", "markdown", "latex", "csv", "json"):
        printed = cli("table", "2-3", "--prophet", "--format", format).out
        assert "0.6852353730" in printed and "0.6852353731" in printed
    (row,) = cli("table", 3, "--prophet", "--format", "json").json["rows"]
    assert row["prophet"] == {"lower": "0.6852353730", "upper": "0.6852353731"}
    (row,) = csv.DictReader(cli("table", 3, "--prophet", "--format", "csv").out.splitlines())
    assert row["prophet_lower"] == "0.6852353730"


def test_a_sweep_resumes_from_its_certificates_and_mends_a_false_one(cli, monkeypatch):
    arguments = ("table", "2-3", "--prophet", "--certificates", "out")
    first, saved = cli(*arguments).out, Path("out/prophet-ratio-000003.json")
    saved.write_text(saved.read_text().replace("0.6852353731", "0.685235373"))
    assert "is invalid" in cli(*arguments).err
    assert cli("check", *Path("out").glob("*.json")).code == 0
    monkeypatch.setattr("certify.kunit.prophet.search.estimates", None)
    assert cli(*arguments).out == first


def test_a_request_past_a_limit_names_the_bounds_that_still_apply(cli):
    assert cli("table", "10001", "--prophet").refused("at least γ*_k")
    with pytest.raises(InputError, match="gives up to k = 1,000,000"):
        prophet_ratio(2_000_000)
    with pytest.raises(InputError, match="k·digits"):
        prophet_ratio(1000, 101)
    with pytest.raises(InputError, match="k must be"):
        prophet_ratio(0)
