"""The three theorems that the paper lacks, on seeded inputs."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from certify import (
    CertifyError,
    Magician,
    check_certificate,
    constants,
    hard_instance,
    load_certificate,
    ratio_table,
    solve_lp,
    value,
)
from certify.ledger.claims.explicit import PrintedDual
from certify.ledger.run import random_probabilities
from tests.tools import table

LEAST = "0.626901281247150598116931876742"


def spare_units(p, k, theta):
    """Yield the sum of p so far and U_0 … U_k, after each query."""
    spare, total = list(range(k + 1)), 0
    for chance in p:
        pairs = zip(spare[1:], spare, strict=False)
        spare = [0, *(max(u - theta * chance, (1 - chance) * u + chance * v) for u, v in pairs)]
        total += chance
        yield total, spare


@pytest.mark.parametrize("k", [1, 2, 3, 7, 40])
def test_the_spare_units_stay_under_the_curve(k):
    rate, generator = math.sqrt(2 / k), random.Random(k)
    for p in ([1 / 50] * (50 * k), [1] * k, list(map(float, random_probabilities(generator, k)))):
        for total, spare in spare_units(p, k, 1 - rate / 2):
            for level, mean in enumerate(spare):
                x = level - (1 - rate / 2) * total
                assert mean <= (x if x * rate >= 1 else math.exp(rate * x - 1) / rate) + 1e-9


def test_the_simple_bound_lies_under_gamma_and_above_alaeis_from_four():
    for row in ratio_table("1-12,100,3000").rows:
        assert row.simple_bound.upper < row.gamma.lower
        assert row.simple_bound.lower == pytest.approx(1 - (2 * row.k) ** -0.5, abs=1e-10)
        assert (row.simple_bound.lower > row.alaei.upper) == (row.k >= 4)
    assert Magician(2 * 10**8).gamma == Fraction("0.99995")


@pytest.mark.parametrize("seed", range(30))
def test_one_more_unit_achieves_what_fewer_do_on_thinned_queries(seed):
    generator = random.Random(seed)
    k = generator.randint(1, 4)
    p = random_probabilities(generator, k + 1)
    assert solve_lp(p, k + 1).theta >= solve_lp([x * k / (k + 1) for x in p], k).theta


def two_unit_ratio(rows):
    found = value(rows, capacity=2).online_over_prophet
    return found if isinstance(found, Fraction) else found.lower


@pytest.mark.parametrize("seed", range(40))
def test_no_two_unit_instance_is_worse(seed):
    """Half are near the worst instance, where a bound that was too high would show."""
    generator, header = random.Random(seed), "query,probability,reward"
    if seed % 2:
        rows = hard_instance("prophet-upper", "1e-9", 3 + generator.choice([5, 60, 400]), k=2)
        for row in generator.sample(rows, 3):
            row["reward"] *= Fraction(generator.randint(995, 1005), 1000)
    else:
        outcomes = [(t, Fraction(1, generator.choice([2, 3, 50]))) for t in range(6) for _ in "ab"]
        rows = table(*((t, p, generator.randint(1, 4) / p) for t, p in outcomes), header=header)
    assert two_unit_ratio(rows) >= Fraction(LEAST)


def test_the_bound_is_approached():
    assert two_unit_ratio(hard_instance("prophet-upper", "1e-9", 3000, k=2)) < 0.62695


@pytest.mark.parametrize("digits", [1, 30, 300])
def test_the_least_ratio_to_any_digits(digits):
    found = constants(digits)
    assert found.two_unit_prophet.to_json()["lower"].startswith(LEAST[: 2 + digits])
    assert "least R" in check_certificate(found.two_unit_ratio_certificate.to_json(), "mpmath")


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
@pytest.mark.parametrize(
    "change",
    [
        {"lower": Fraction("0.6269012813")},
        {"upper": Fraction("0.6269012812")},
        {"early": Fraction(2), "late": Fraction(3), "lower": Fraction(0), "upper": Fraction(1)},
        {"early": Fraction(0), "late": Fraction(1), "lower": Fraction(0), "upper": Fraction(1)},
        {"early": Fraction(1), "late": Fraction(2)},
    ],
)
def test_a_forged_minimum_is_refused(change, backend):
    sample = load_certificate(Path(__file__).parents[1] / "samples" / "two-unit-ratio-v1.json")
    assert check_certificate(sample, backend)
    with pytest.raises(CertifyError):
        check_certificate(replace(sample, **change), backend)


@pytest.mark.parametrize("seed", range(20))
def test_lemmas_12_to_14_at_any_breakpoints_with_sure_and_empty_queries(seed, monkeypatch):
    generator = random.Random(seed)
    k, p = generator.randint(1, 4), [Fraction(generator.randint(0, 3), 3) for _ in range(7)] + [1]
    times = [0, *sorted(generator.choices(range(8), k=k - 1)), 7]
    monkeypatch.setattr("certify.ledger.claims.explicit.edges", lambda _: times)
    dual = PrintedDual(solve_lp(p, k))
    assert set(dual.slacks(lambda t, edge: t > edge)) == {0} and min(dual.slacks(max)) >= 0
