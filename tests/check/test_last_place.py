"""In its last place too, each integer step rounds toward the side that keeps it a bound."""

import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from certify import UndecidedError, check_certificate, read_instance
from certify.arithmetic.enclosure import Enclosure
from certify.check.certificate import require_between
from certify.check.counts import CountLaw, poisson_law
from certify.check.forecast.arrival import LARGEST_WORD_REWARD, WORD_ONE, Arrival, Units
from certify.check.forecast.fare_class import Period
from certify.check.forecast.online import programs
from certify.check.forecast.rounding import Rounding
from certify.check.forecast.states import Move
from certify.check.forecast.values import ForecastValues
from certify.check.instance.parts import Offer
from certify.check.instance.relaxation import LpWitness
from certify.check.ratio import prophet_ratio


@pytest.mark.parametrize("mean", [Fraction(1, 2**200), Fraction(1, 3), Fraction(7), Fraction(200)])
def test_no_poisson_weight_exceeds_its_chance(mean):
    most, bits = 9, 30
    law = poisson_law(mean, most, bits)
    with mpmath.workprec(3000):
        rate = mpmath.mpf(mean.numerator) / mean.denominator
        chances = [mpmath.exp(-rate) * rate**n / mpmath.factorial(n) for n in range(most)]
        chances.append(1 - sum(chances))
        for count, weight in enumerate(law.weights, law.first):
            assert weight <= chances[count] * 2**bits
    assert 0 < law.missing < 100  # under a unit for each count, those past `most` included


@pytest.mark.parametrize("dtype", ["int64", "object"])
def test_one_arrival_lies_between_its_two_steps(dtype):
    """One seat is free in the first state, and is sold in the second."""
    generator, seat = random.Random(0), (0, 1)
    moves = {seat: Move(np.array([1, 1]), np.array([1]))}
    units = Units(Fraction(1), WORD_ONE, Fraction(1), dtype)
    for _ in range(300):
        total = generator.choice([3, 10**12 + 39])
        weight = generator.randint(1, total)
        reward = Fraction(generator.randint(1, 7 * generator.choice([9, LARGEST_WORD_REWARD])), 7)
        kept = generator.randint(0, 3)
        offer = Offer(place=0, name="", weight=weight, options=[(seat, reward)])
        arrival = Arrival([(offer, None)], total, moves, units, Rounding(20, up=False))
        later = np.array([kept, 0], dtype)
        true = kept + Fraction(weight, total) * max(reward - kept, 0)
        lower = arrival.priced(arrival.prices(later), exact_gains=True)(later)
        assert true - 5 < int(lower[0]) <= true <= int(arrival.best(later)[0]) < true + 5


@pytest.mark.parametrize(("up", "rounded"), [(False, 10), (True, 11)])
def test_the_mean_over_a_slice_rounds_to_its_side(up, rounded):
    (program,) = programs(read_instance([{"demand": 1, "reward": 1}], 1))
    mean = program._over_slice(lambda table: table + 1, np.array([10]), [2, 1], 3, up=up)
    assert mean.tolist() == [rounded]


@pytest.mark.parametrize(("up", "rounded"), [(False, 0), (True, 1)])
def test_half_a_fare_rounds_to_its_side(up, rounded):
    coin = Period(fare=1, demand=CountLaw(0, [1, 1], bits=1), states=1, flint=True)
    assert coin.sold_until(1, [0, 0], up=up) == [rounded]


def sales(seats, deviation):
    """Return the mean sales of one class whose demand is 5, to some 200 digits."""
    with mpmath.workdps(200):
        tails = (
            mpmath.ncdf(5.5 - n, sigma=deviation)
            if deviation
            else mpmath.gammainc(n, 0, 5, regularized=True)
            for n in range(1, seats + 1)
        )
        return Fraction(str(mpmath.fsum(tails)))


def one_class(seats, deviation):
    return ForecastValues(read_instance([{"fare": 1, "demand": 5, "sd": deviation}], seats))


@pytest.mark.parametrize(("seats", "deviation"), [(4, None), (4, 2), (100, 2)])
def test_each_bound_on_a_fare_class_holds_in_its_last_place(seats, deviation):
    program, true = one_class(seats, deviation).classes, sales(seats, deviation)
    for bounds in (program.online, program.prophet(), program.earned_by([0])):
        assert bounds.lower <= true <= bounds.upper < bounds.lower + Fraction(1, 10**40)


def test_tables_that_list_too_few_seats_give_no_upper_bound():
    program = one_class(8, None).classes
    program.seats = 2
    assert program.online.lower < 2 < sales(8, None) <= program.online.upper


def test_the_lp_of_a_normal_demand_holds_in_its_last_place():
    serve_all = LpWitness(routing=[[Fraction(1)]], prices=[Fraction(0)])
    bounds = one_class(100, 2).relaxation(serve_all)
    assert bounds.lower <= sales(100, 2) <= bounds.upper < bounds.lower + Fraction(1, 10**40)


@pytest.mark.parametrize(("lower", "upper"), [(2, 4), (0, 2)])
def test_a_bound_inside_an_enclosure_is_undecided(lower, upper):
    with pytest.raises(UndecidedError, match="too near a bound"):
        require_between(lower, Enclosure(Fraction(1), Fraction(3)), upper, "it")


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_a_bound_within_the_error_of_a_cost_is_undecided(monkeypatch, side):
    bits, times = 20, (Fraction(5, 2), Fraction(1))
    monkeypatch.setattr(prophet_ratio, "MAX_COST_BITS", bits)
    found = list(prophet_ratio.costs(times, bits))
    low, high = max(found) if side == "lower" else min(found)
    bounds = {"lower": Fraction(0), "upper": Fraction(1), side: Fraction(2 << bits, low + high)}
    with pytest.raises(UndecidedError, match="too near a bound"):
        check_certificate(prophet_ratio.ProphetRatioCertificate(3, times=times, **bounds))
