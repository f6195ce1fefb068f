"""The LP relaxation against SciPy, and with a solver that errs or gives up."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from certify import ProofError, example_path, read_instance, simulate
from certify.check.instance.relaxation import LpWitness, price_bound, routing_value
from certify.policies import lp_search as relaxation
from certify.policies.option_table import OptionTable
from tests.strategies import instance_rows


@given(st.integers(1, 3).flatmap(lambda m: instance_rows("best-fit", m, longest=8)))
def test_the_relaxation_against_scipy(rows):
    table = OptionTable(read_instance(rows))
    choices, bound = table.choices(np.arange(len(table.resource))), table.relaxation.bound
    uses = [
        [float(c.chance * c.size) * (c.resource == j) for c in choices]
        for j in range(len(table.capacities))
    ]
    once = [[c.outcome == n for c in choices] for n in range(len(table.outcomes))]
    limits = [*map(float, table.capacities), *[1] * len(once)]
    value = -linprog([-float(c.chance * c.reward) for c in choices], uses + once, limits).fun
    assert bound.lower == pytest.approx(value) and bound.width <= (0 if table.separable else 1e-9)


def test_a_solvers_tolerances_are_repaired_and_never_trusted(monkeypatch):
    clinic = read_instance(example_path("clinic"))
    guess = next(relaxation._by_highs(clinic))
    sloppy = [[x * (1 + Fraction(1, 10**7)) for x in shares] for shares in guess.routing]
    with pytest.raises(ProofError):
        routing_value(clinic, sloppy)
    with pytest.raises(ProofError, match="overloads"):
        routing_value(read_instance(example_path("clinic"), {"Dr A": 89}), guess.routing)
    with pytest.raises(ProofError):
        price_bound(clinic, [Fraction(-1)] * 3)
    poor = LpWitness(sloppy, [price * 2 for price in guess.prices])
    monkeypatch.setattr(relaxation, "_by_highs", lambda _: iter([poor]))
    bound = relaxation.relax(clinic).bound
    assert 195 - 1e-4 < bound.lower <= 195 <= bound.upper


def test_with_no_answer_from_the_solver_the_report_says_so_and_stays_true(monkeypatch):
    monkeypatch.setattr(relaxation, "_by_highs", lambda _: iter([]))
    row = {"outcome": "x", "probability": 1, "capacity": 1}
    rows = [row | {"query": t, "resource": j, "reward": j} for t in (1, 2) for j in (1, 2)]
    result = simulate(rows, runs=10)
    assert result.lp_bound.lower == 2 < 3 <= result.lp_bound.upper
    assert any("do not meet" in notice for notice in result.notices)
    paper = result.policies[0]
    assert 0 < paper.guarantee * result.lp_bound.upper <= paper.expected


@pytest.mark.parametrize("shares", [("3/5", "3/5"), ("6/5", "0"), ("-1/5", "1")])
def test_a_routing_must_be_a_distribution(shares):
    row = {"query": 1, "outcome": 1, "probability": 1, "reward": 1}
    with pytest.raises(ProofError, match="not a distribution"):
        routing_value(read_instance([row, row], 99), [list(map(Fraction, shares))])
