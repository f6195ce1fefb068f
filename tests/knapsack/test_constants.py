import math
import pickle
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from certify import (
    InputError,
    ProofError,
    check_certificate,
    constants,
    unit_density_curve,
    unit_density_sequence,
)
from certify.check.knapsack.invariant import prove_sequence_feasible
from certify.check.knapsack.unit_density import time_to_level
from certify.check.ratio.two_unit_prophet import enclose_g
from tests import reference
from tests.reference import agrees

both_backends = pytest.mark.parametrize("backend", ["arb", "mpmath"])


def test_reference_values():
    values = constants(50)
    assert agrees(values.knapsack, reference.KNAPSACK)
    assert agrees(values.unit_density, reference.UNIT_DENSITY)
    assert agrees(values.unit_density_gamma0, reference.UNIT_DENSITY_GAMMA0)
    assert agrees(values.two_unit_prophet_upper, reference.PROPHET_LEAST_FOUND["g"])
    assert float(values.unit_density_upper.lower) == pytest.approx(
        (1 - math.exp(-2)) / 2, abs=1e-15
    )
    assert pickle.loads(pickle.dumps(values)) == values


def test_every_number_of_digits_is_a_rounding_of_a_finer_one():
    fine = constants(70)
    for digits in range(1, 56):
        for name, bounds in list(vars(constants(digits)).items())[:5]:
            assert bounds == getattr(fine, name).rounded(digits)


@both_backends
def test_the_papers_printed_points(backend):
    reward = Fraction("1.4119")
    assert agrees(
        enclose_g(reward, reward, Fraction("1.2319"), 100, backend),
        reference.PROPHET_AT_PRINTED_POINT,
    )
    time = time_to_level(
        Fraction("0.3977"), Fraction(reference.UNIT_DENSITY_AT_PRINTED_POINT), 100, backend
    )
    assert abs(time.lower - 1) < 1e-19 and time.width < 1e-25


@pytest.mark.parametrize(
    ("gamma", "level"), [("0.36", "0.288"), ("0.36", "0.36"), ("0.5", "0.41"), ("0.45", "0.39")]
)
def test_the_two_quadratures_agree(gamma, level):
    first, second = (
        time_to_level(Fraction(gamma), Fraction(level), 70, b) for b in ("arb", "mpmath")
    )
    assert first.lower <= second.upper and second.lower <= first.upper
    assert max(first.width, second.width) < 1e-14


@both_backends
def test_forged_unit_density_certificates(backend):
    honest = constants(6).unit_density_certificate
    ratio, best = Fraction(reference.UNIT_DENSITY), Fraction(reference.UNIT_DENSITY_GAMMA0)
    hair, far = Fraction(1, 10**19), Fraction(1, 100)
    elsewhere = {
        name: getattr(honest, name) + far for name in ("gamma0_lower", "point", "gamma0_upper")
    }
    # These two pass every test but the bound from convexity, and their upper bound is false.
    step, false = Fraction(1, 10**4), {"lower": Fraction(0), "upper": ratio - hair}
    off_centre = false | {"gamma0_lower": best - 2 * far, "gamma0_upper": best + 2 * far}
    off_centre |= {
        "point": best - far,
        "level": Fraction(unit_density_curve([1], best - far)[0][1] - 1e-12),
    }
    low_level = false | {"gamma0_lower": best - step, "gamma0_upper": best + step}
    low_level |= {"level": ratio - Fraction(45, 10**9)}
    for change in (off_centre, low_level):
        assert check_certificate(replace(honest, **change | {"upper": Fraction(2, 5)}))
    for change in (
        {"upper": ratio - hair},
        {"lower": ratio + hair},
        {"lower": ratio + hair, "level": ratio + hair},
        {"gamma0_lower": best + 10 * hair, "point": best + 20 * hair},
        {"gamma0_upper": best - 10 * hair, "point": best - 20 * hair},
        {"point": honest.gamma0_lower},
        {"gamma0_lower": Fraction(1, 10)},
        {"gamma0_upper": Fraction(1, 2)},
        elsewhere,
        off_centre,
        low_level,
        low_level | {"upper": Fraction(2, 5), "gamma0_lower": best - step / 2},
    ):
        with pytest.raises(ProofError):
            check_certificate(replace(honest, **change), backend)


@both_backends
def test_forged_prophet_certificates(backend):
    honest = constants(30).two_unit_prophet_certificate
    g, hair = constants(45).two_unit_prophet_upper.lower, Fraction(1, 10**33)
    assert check_certificate(honest, backend)
    for change in (
        {"upper": g - hair},
        {"lower": g + hair},
        {"r1": Fraction(2)},
        {"r2": Fraction(1)},
        {"rate": Fraction(0)},
    ):
        with pytest.raises(ProofError):
            check_certificate(replace(honest, **change), backend)


@pytest.mark.parametrize(
    "gamma", [0.01, 0.25, 0.31, 0.33, 0.357, 0.36, 0.3977, 0.45, 0.5, 0.56, 0.7, 0.99]
)
def test_the_curve_solves_its_equation_for_every_gamma0(gamma):
    def speed(_, total):
        return np.minimum(
            gamma, np.minimum(1 - gamma - total, 1 - 2 * total - gamma * np.exp(-2 * total / gamma))
        )

    times = np.linspace(0, 1, 21)
    solved = solve_ivp(speed, (0, 1), [0], t_eval=times, rtol=1e-12, atol=1e-13, max_step=0.01).y[0]
    heights, totals = np.array(unit_density_curve(times, gamma)).T
    assert totals == pytest.approx(solved, abs=1e-8)
    assert heights == pytest.approx([gamma, *speed(0, solved[1:])], abs=1e-8)
    assert totals[-1] < constants().unit_density.upper


def test_the_curve_is_accurate_enough_for_its_grid():
    ((_, total),) = unit_density_curve([1], "0.3977")
    assert total == float(reference.UNIT_DENSITY_AT_PRINTED_POINT)


@given(
    st.lists(
        st.sampled_from([0, 1, 7, 50, Fraction(1, 10**14), Fraction(1, 10**60)]),
        min_size=1,
        max_size=30,
    ),
    st.one_of(st.none(), st.fractions("1/100", "99/100", max_denominator=100)),
)
def test_the_sequence_is_proved_and_loses_almost_nothing(weights, gamma0):
    loads = [Fraction(weight) / (sum(weights) or 1) for weight in weights]
    gammas = unit_density_sequence(loads, gamma0)
    ((_, total),) = unit_density_curve([sum(loads)], gamma0)
    assert -1e-15 < total - sum(g * load for g, load in zip(gammas, loads, strict=True)) < 1.1e-12


@pytest.mark.parametrize(
    ("gammas", "loads", "reason"),
    [
        ("0.3,0.4", "0,0", "does not fall"),
        ("0.4,0.4", "0.51,0", "first"),
        ("0.32,0.32", "1,0", "second"),
    ],
)
def test_an_infeasible_sequence_is_refused(gammas, loads, reason):
    with pytest.raises(ProofError, match=reason):
        prove_sequence_feasible(
            *([Fraction(v) for v in text.split(",")] for text in (gammas, loads))
        )


def test_bad_input():
    for call in (
        lambda: constants(0),
        lambda: unit_density_curve([0], 1),
        lambda: unit_density_curve([2]),
    ):
        with pytest.raises(InputError):
            call()
