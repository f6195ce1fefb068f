from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from certify import tight_ratio
from certify.arithmetic.balls import enclosure, precision
from certify.kunit.ratio.recursion import final_excess
from derivations import IdentityError, RequestError, derive, levels
from derivations.verification import verify

t, theta = sp.symbols("t theta")


def values_at(k, gamma, times):
    """θ, the switching times and every named coefficient, to 80 digits."""
    values = {theta: gamma, **{sp.Symbol(f"t_{n}"): time for n, time in enumerate(times, 2)}}
    values = {symbol: sp.Rational(value).evalf(80) for symbol, value in values.items()}
    for symbol, definition in derive(k).coefficients.items():
        values[symbol] = definition.xreplace(values).evalf(80)
    return values


@pytest.mark.parametrize("k", [1, 2, 3, 5, 8, 14])
def test_the_json_equations_vanish_at_the_certified_values(k):
    equations = [sp.sympify(text) for text in derive(k).to_json()["equations"]]
    symbols = [theta, *sp.symbols(f"t_2:{k + 1}")] if k > 1 else [theta]
    assert len(equations) == k and set().union(*(e.free_symbols for e in equations)) == set(symbols)
    certified = tight_ratio(k, 40).certificate
    residuals = sp.lambdify(symbols, equations, "mpmath", cse=True)
    with mpmath.workdps(80):
        point = [
            mpmath.mpf(v.numerator) / v.denominator
            for v in (certified.lower, *certified.breakpoints)
        ]
        assert max(map(abs, residuals(*point))) < 1e-37
        assert min(map(abs, residuals(point[0] + 1e-9, *point[1:]))) > 1e-10


@pytest.mark.parametrize("k", [3, 7])
def test_the_flat_equations_are_the_named_ones_written_out(k):
    written = {}
    for symbol, definition in derive(k).coefficients.items():
        written[symbol] = sp.expand(definition.xreplace(written))
    for number, flat in enumerate(derive(k).equations, 1):
        assert sp.expand(levels.level(number, k).equation.xreplace(written) - flat) == 0


@pytest.mark.parametrize("k", [2, 6, 20])
def test_the_last_piece_agrees_with_the_balls(k):
    gamma = tight_ratio(k, 3).upper
    with precision(600):
        excess, times = final_excess(k, gamma)
    values = values_at(k, gamma, [enclosure(time).lower for time in times])
    symbolic = derive(k).pieces[-1].expression.xreplace(values | {t: sp.Integer(k)}).evalf(80) - (
        1 - gamma
    )
    assert abs(Fraction(str(symbolic)) - enclosure(excess).lower) < 1e-60
    assert symbolic > 1e-6


@pytest.mark.parametrize("k", [1, 4, 9])
def test_every_piece_agrees_with_a_numerical_solver(k):
    certified = tight_ratio(k, 30).certificate
    values = values_at(k, certified.lower, certified.breakpoints)

    def slope(_, y):
        served = np.maximum(0, float(certified.lower) - 1 + np.concatenate(([1], y[:-1], [0])))
        return served[:-1] - served[1:]

    solved = solve_ivp(
        slope, (0, k), np.zeros(k), rtol=1e-11, atol=1e-12, max_step=0.02, dense_output=True
    ).sol
    for level, start, end, expression in derive(k).pieces:
        for time in np.linspace(float(start.xreplace(values)), float(end.xreplace(values)), 4):
            assert float(expression.xreplace(values | {t: time})) == pytest.approx(
                solved(time)[level - 1], abs=1e-7
            )


def test_any_wrong_coefficient_fails_the_verification():
    honest = levels.level(4, 6)
    verify(honest)
    for symbol, definition in honest.coefficients.items():
        for wrong in (definition * sp.Rational(1001, 1000), definition + theta):
            with pytest.raises(IdentityError, match="y_4"):
                verify(replace(honest, coefficients=honest.coefficients | {symbol: wrong}))
    for piece in ("rising", "saturated", "below"):
        with pytest.raises(IdentityError):
            verify(replace(honest, **{piece: getattr(honest, piece) + t * sp.exp(-t)}))


def test_a_wrong_recursion_stops_the_derivation(monkeypatch):
    zeta, psi = levels._recursions()
    monkeypatch.setattr(levels, "_recursions", lambda: (zeta, 2 * psi))
    with pytest.raises(IdentityError, match="saturated piece of y_2"):
        derive(3)


@pytest.mark.parametrize("k", [0, 31, 2.5, True])
def test_a_bad_k_is_refused(k):
    with pytest.raises(RequestError, match="limit of 30"):
        derive(k)
