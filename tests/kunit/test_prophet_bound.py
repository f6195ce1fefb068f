import csv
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
    prophet_bound,
    ratio_table,
    value,
)
from certify.check.ratio.prophet_bound import enclose_ratio
from derivations import derive

both_backends = pytest.mark.parametrize("backend", ["arb", "mpmath"])


@pytest.mark.parametrize(
    ("k", "least"),
    [(1, 0.5), (2, 0.626901281), (3, 0.685235373), (4, 0.721574382), (8, 0.794773630)],
)
def test_the_least_bounds_known(k, least):
    assert prophet_bound(k).upper == pytest.approx(least, abs=1e-9)


def test_two_units_agree_with_proposition_1():
    assert prophet_bound(2, 14).enclosure == constants(14).two_unit_prophet_upper


def test_the_bound_is_the_tight_ratio_and_is_near_gamma():
    for row in ratio_table("1-12,30,100", prophet=True).rows:
        assert row.prophet_upper.enclosure == row.prophet.enclosure
        assert row.prophet.lower >= row.gamma.upper
        assert row.prophet_upper.upper - row.gamma.lower < 0.013


@both_backends
@pytest.mark.parametrize("bits", [10, 12, 16, 100])
@pytest.mark.parametrize("rates", ["1/3", "2 1/7", "1/100 9 5/4", "1/100 1/100 1/100"])
def test_the_checker_against_the_derived_formula(rates, bits, backend):
    rates = list(map(Fraction, rates.split()))
    formula = derive(len(rates) + 1, topic="prophet-upper").results["L"]
    point = {s: sp.Rational(rates[int(s.name[-1]) - 1]) for s in formula.free_symbols}
    ratio = enclose_ratio(rates, bits, backend)
    assert Fraction(str(formula.xreplace(point).n(50))) in ratio and ratio.width < 2 ** (10 - bits)


def test_finite_instances_approach_the_unit_density_bound_from_above():
    limit = constants().unit_density_best_upper
    assert limit.lower == Fraction("0.3873001632")
    ratios = [
        value(hard_instance("unit-density-upper", Fraction(1, n * n), n + 1)).online_over_relaxation
        for n in (3, 100, 2000)
    ]
    assert all(a > b for a, b in pairwise([*ratios, limit.upper])) and ratios[-1] < 0.3874


@both_backends
def test_bounds_wrong_by_a_hair_are_refused(backend):
    honest = prophet_bound(4, 40).certificate
    true, hair = enclose_ratio(honest.rates, 400), Fraction(1, 10**60)
    assert check_certificate(
        replace(honest, lower=true.lower - hair, upper=true.upper + hair), backend
    )
    for change, reason in (
        ({"upper": true.lower - hair}, "above the upper bound"),
        ({"lower": true.upper + hair}, "below the lower bound"),
        ({"k": 5}, "needs 4 rates"),
        ({"k": 1001}, "limit"),
        ({"rates": (Fraction(1),) * 3}, "above the upper bound"),
        ({"rates": (Fraction(0), *honest.rates[1:])}, "must lie in"),
        ({"rates": (Fraction(10**9), *honest.rates[1:])}, "must lie in"),
        ({"lower": 0.5}, "Fractions"),
    ):
        with pytest.raises(CertifyError, match=reason):
            check_certificate(replace(honest, **change), backend)


def test_every_format_the_plot_and_the_folder(cli):
    arguments = ("table", "2-3", "--prophet", "--certificates", "out")
    for format in ("text", "markdown", "latex", "csv", "json"):
        assert "0.6852353731" in cli(*arguments, "--format", format).out
    assert cli(*arguments, "--plot", "p.svg").code == 0
    assert "against the prophet" in Path("p.svg").read_text()
    assert "prophet_upper_upper" in next(
        csv.reader(cli(*arguments, "--format", "csv").out.splitlines())
    )
    assert "prophet" not in cli("table", 2, "--format", "json").out
    saved = Path("out/prophet-upper-000003.json")
    saved.write_text(saved.read_text().replace("0.6852353731", "0.685235373"))
    assert (
        "is invalid" in cli(*arguments).err and cli("check", *Path("out").glob("*.json")).code == 0
    )


def test_limits(cli):
    with pytest.raises(InputError, match="1,000"):
        prophet_bound(1001)
    with pytest.raises(InputError, match="k·digits"):
        prophet_bound(1000, 31)
    assert cli("value", "--example", "prophet-upper", "--horizon", 3).refused("at least 8")
    assert cli("value", "--example", "unit-density-upper", "--k", 3).refused("no k")
