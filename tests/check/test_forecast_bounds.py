"""Each bound errs on its own side, also when the precision or the number of terms is starved."""

import random
from fractions import Fraction
from itertools import islice

import mpmath
import numpy as np
import pytest

from certify import ProofError, read_instance
from certify.check.forecast import finite, online, prophet, rounding
from certify.check.forecast.arrival import WORD_ONE, weighted_mean
from certify.check.forecast.online import OnlineWitness
from certify.check.forecast.rounding import Rounding
from certify.check.forecast.values import ForecastValues, prophet_between
from certify.model.laws import Law
from tests import forecast_inputs as reference
from tests.forecast_inputs import holds, random_rows
from tests.tools import table


@pytest.mark.parametrize("x", [Fraction(1, 7), Fraction(2, 3), Fraction(9, 10)])
def test_four_digits_round_outward(x):
    def results(side):
        spread, flat = (
            Law("exponential", (Fraction(3),)),
            Law("uniform", (Fraction(0), Fraction(7))),
        )
        chances = list(islice(side.poisson(5 * x), 4))
        tails = (*side.above(spread, x), *side.above(flat, x))
        return [Fraction(chances[3]), *tails, side.best_share(spread, x)]

    with mpmath.workdps(60):
        y = mpmath.mpf(x.numerator) / x.denominator
        decay = mpmath.exp(-y / 3)
        trues = [mpmath.exp(-5 * y) * (5 * y) ** 3 / 6, decay, 3 * decay]
        trues += [1 - y / 7, (7 - y) ** 2 / 14, 3 * y * (1 - mpmath.log(y))]
        trues = [Fraction(mpmath.nstr(true, 50)) for true in trues]
    ends = (results(Rounding(4, up=up)) for up in (False, True))
    for true, lower, upper in zip(trues, *ends, strict=True):
        assert lower <= true <= upper < lower + Fraction(1, 100)


@pytest.fixture(params=[0, 5000])
def starved(monkeypatch, request):
    for module in (online, prophet, finite):
        monkeypatch.setattr(module, "poisson_cutoff", lambda mean: 2)
    monkeypatch.setattr(online, "_ALWAYS_LISTED", request.param)
    monkeypatch.setattr(rounding, "working_digits", lambda forecast: 4)


@pytest.mark.parametrize("span", [Fraction(100), Fraction(1, 20)])
@pytest.mark.parametrize("seed", range(1, 6))
def test_starved_bounds_still_hold(starved, seed, span):
    rows = random_rows(seed)
    rows.append(rows[-1] | {"query": 9, "reward": "exponential(1.5)"})
    forecast, best = read_instance(rows), reference.prophet(rows)
    assert holds(
        online.online_bounds(online.programs(forecast), OnlineWitness(span)), reference.online(rows)
    )
    assert holds(ForecastValues(forecast).integrals[0].bounds([Fraction(9)]), best)
    assert holds(prophet_between(forecast, finite.Discretisation(span, 2)), best)


def test_starved_fare_classes_still_hold(starved):
    header = "query,outcome,demand,reward,resource,size,capacity"
    rows = table((0, 0, 4, "2", "a", 1, 6), (1, 0, 3, "5", "a", 1, 6), header=header)
    bounds = online.online_bounds(online.programs(read_instance(rows)), OnlineWitness(Fraction(1)))
    assert holds(bounds, reference.online(rows))


def test_starved_counts_still_hold(starved):
    forecast = read_instance(table((3, 1, 1), (2, 3, 2), header="demand,reward,size"), capacity=100)
    bounds = prophet_between(forecast, finite.Discretisation(Fraction(1), 1))
    assert bounds.lower < 8 < 9 - 1e-9 <= bounds.upper


@pytest.mark.parametrize("seed", range(1, 16, 2))
def test_coarse_units_hold_the_true_value_and_lose_little(seed):
    generator, rows = (
        random.Random(seed),
        random_rows(seed, sizes=(0, 1, 2), resources="ab", choice=True),
    )
    for row in rows:
        row["reward"] = str(round(generator.uniform(0.1, 9), 12))
        row["demand"] += 0.12345678901 * (seed % 4 == 1)
    parts = online.programs(read_instance(rows))
    fine, coarse = (
        online.online_bounds(parts, OnlineWitness(Fraction(1, 9), c)) for c in (False, True)
    )
    assert (
        holds(coarse, reference.online(rows))
        and parts[0].units(OnlineWitness(1, True)).dtype == "int64"
    )
    assert 0 < fine.lower - coarse.lower < 1e-5 and abs(coarse.upper - fine.upper) < 1e-5


@pytest.mark.parametrize("top", [10**3, 10**12, 2**61 - 1])
def test_a_weighted_mean_in_words_is_the_one_in_long_integers(top):
    values, weights = np.array([top, top // 3, 0]), [WORD_ONE - 7, 11]
    found = weighted_mean([(w, values) for w in weights], WORD_ONE, 5)
    assert found.dtype == "int64" and found.tolist() == [
        (sum(weights) * v + 5) // WORD_ONE for v in values.tolist()
    ]


def test_coarse_units_are_refused_for_a_law():
    parts = online.programs(read_instance([{"demand": 1, "reward": "uniform(0, 1)"}], 1))
    with pytest.raises(ProofError, match="coarse units are only"):
        online.online_bounds(parts, OnlineWitness(Fraction(1), coarse=True))
