"""Fare classes in turn, under normal and Poisson demand, against a plain program in floats."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import stats

from certify import (
    InputError,
    ProofError,
    RoutedPolicy,
    check_certificate,
    read_instance,
    simulate,
    value,
)
from certify.check.counts import poisson_law
from certify.check.forecast import demand
from tests.forecast_inputs import holds


def random_classes(seed):
    generator = random.Random(seed)
    return [
        {
            "fare": generator.randint(1, 400),
            "demand": generator.choice([0, 3, 12.5, 20]),
            "sd": generator.choice([0.3, 2, 9] + [None, 0] * (n > 0)),
        }
        for n in range(generator.randint(2, 4))
    ]


def chances(row, count=200):
    n = np.arange(count)
    if row["sd"] is None:
        return stats.poisson.pmf(n, row["demand"])
    if not row["sd"]:
        return 1.0 * (n == int(row["demand"] + 0.5))
    return np.diff(stats.norm.cdf(n + 0.5, row["demand"], row["sd"]), prepend=0)


def earned(rows, seats, levels=None):
    """Return the value of these levels, or with none the best of all levels for each class."""
    table = np.zeros(seats + 1)
    for i, row in reversed(list(enumerate(rows))):
        law = chances(row)

        def protecting(level, table=table, law=law, row=row):
            sold = np.minimum.outer(
                np.maximum(np.arange(seats + 1) - level, 0), np.arange(len(law))
            )
            return (row["fare"] * sold + table[np.arange(seats + 1)[:, None] - sold]) @ law

        table = np.max(
            [protecting(y) for y in ([levels[i]] if levels else range(seats + 1))], axis=0
        )
    return table[-1]


def prophet(rows, seats):
    total, law, ranked = 0, np.ones(1), sorted(rows, key=lambda row: -row["fare"])
    for row, cheaper in zip(ranked, [*ranked[1:], {"fare": 0}], strict=True):
        law = np.convolve(law, chances(row))
        total += (row["fare"] - cheaper["fare"]) * law @ np.minimum(np.arange(len(law)), seats)
    return total


def relaxation(rows, seats):
    total = 0
    for row in sorted(rows, key=lambda row: -row["fare"]):
        sold = min(seats, chances(row) @ np.arange(200))
        total, seats = total + row["fare"] * sold, seats - sold
    return total


@pytest.mark.parametrize("seed", range(16))
def test_the_values_and_the_levels(seed):
    rows, seats = random_classes(seed), (4, 30)[seed % 2]
    found = value(rows, capacity=seats, tolerance="1e-9")
    assert holds(found.online, best := earned(rows, seats), "1e-9")
    assert holds(found.prophet, prophet(rows, seats), "1e-9")
    assert holds(found.relaxation, relaxation(rows, seats), "1e-9")

    def by_row(levels):
        listed = {int(level.query) - 1: level.protect for level in levels}
        return [listed.get(i, 0) for i in range(len(rows))]

    assert earned(rows, seats, by_row(found.protection_levels)) == pytest.approx(best, rel=1e-11)
    assert holds(
        found.emsr_b.earns, earned(rows, seats, by_row(found.emsr_b.protection_levels)), "1e-9"
    )
    document = found.certificate.to_json()
    assert check_certificate(document) == check_certificate(document, "mpmath")
    for query in document["queries"]:
        query["sd"] = "40"
    with pytest.raises(ProofError):
        check_certificate(document)


@pytest.mark.parametrize(("mean", "sd"), [("20", "5"), ("0", "1/3"), ("7.5", "0.001"), ("3", "40")])
def test_each_chance_is_rounded_down_and_hardly_any_is_lost(mean, sd):
    mean, sd, bits = Fraction(mean), Fraction(sd), 90
    normal, poisson = demand.normal_demand(mean, sd, bits), poisson_law(mean, 500, bits)
    with mpmath.workdps(60):
        centre, spread = (mpmath.mpf(x.numerator) / x.denominator for x in (mean, sd))
        for n, weight in enumerate(normal.weights, normal.first):
            below = mpmath.ncdf(n - 0.5, centre, spread) if n else 0
            assert 0 <= (mpmath.ncdf(n + 0.5, centre, spread) - below) * 2**bits - weight < 4
        for n, weight in enumerate(poisson.weights, poisson.first):
            assert 0 <= mpmath.exp(-centre) * centre**n / mpmath.factorial(n) * 2**bits - weight < 2
    assert 0 < normal.missing < 4 * len(normal.weights) + 4
    assert 0 < poisson.missing < 999 if mean else poisson.missing == 0


def test_emsr_b_on_the_textbooks_five_classes():
    rows = [(15, 120), (35, 55), (40, 50), (60, 40), (100, 15)]
    found = value([{"fare": fare, "demand": mean} for fare, mean in rows], capacity=200)
    assert [level.protect for level in found.emsr_b.protection_levels] == [166, 102, 54, 14, 0]
    assert found.emsr_b.earns.upper < found.online.lower
    assert "heuristic, and is shown only as a baseline" in " ".join(found.render().split())


@pytest.mark.parametrize("seats", [60, 10**4, 10**30])
def test_spare_seats_change_no_level(seats):
    found = value({"fare": [3, 9], "demand": [30, 10], "sd": [None, 4]}, capacity=seats)
    assert [level.protect for level in found.protection_levels] == [12, 0]
    assert found.online.width < 1e-9 and check_certificate(found.certificate)


@pytest.mark.parametrize("seed", range(4))
def test_simulate_draws_from_the_same_model(seed):
    rows = random_classes(seed)
    found = simulate(rows, capacity=30, runs=8000)
    results = {result.name: result for result in found.policies}
    assert list(results) == ["greedy", "prophet", "bid-price"]
    trues = earned(rows, 30, [0] * len(rows)), prophet(rows, 30), earned(rows, 30)
    for result, true in zip(results.values(), trues, strict=True):
        assert result.mean == pytest.approx(true, abs=4.5 * result.stderr + 1e-9)
    assert results["bid-price"].floor == pytest.approx(trues[2])
    assert "normal" in check_certificate(found.certificate.to_json())


def test_the_papers_guarantees_are_not_claimed_for_normal_demand():
    forecast = read_instance({"fare": [1, 5], "demand": [9, 4], "sd": [3, 2]}, 6)
    assert RoutedPolicy(forecast).name == "bid-price"
    with pytest.raises(InputError, match="not independent queries"):
        RoutedPolicy(forecast, "magician")
    with pytest.raises(InputError, match="not independent queries"):
        simulate(forecast, policies="static-threshold")
    document = simulate(forecast, runs=1).certificate.to_json()
    with pytest.raises(InputError, match="version 1 has no normal demand"):
        check_certificate(document | {"version": 1})
    inner = simulate([{"p": 1, "reward": 1}], capacity=1, runs=1).certificate.to_json()
    with pytest.raises(ProofError):
        check_certificate(document | {"inner": inner})


def test_a_huge_deviation_is_refused_at_once():
    with pytest.raises(InputError, match="standard deviations are past the limit"):
        value({"fare": [1], "demand": [5], "sd": ["1e9"]}, capacity=3)
