"""Each symbolic step of the proofs equals the step that really runs, in exact arithmetic."""

from fractions import Fraction
from itertools import accumulate

import pytest
import sympy as sp

from certify import magician_solution, value
from certify.check.algebra.statement import Statement
from certify.check.knapsack.best_fit import exact_steps
from certify.ledger.claims.duals import future
from certify.ledger.obligations.counterexamples import value_at
from certify.policies.magician_law import UnitLaw
from derivations.obligations import duals, hard_instances, k_unit, knapsack
from derivations.obligations.language import Obligation, ordered
from tests.ledger import inputs
from tests.tools import table

seeds = pytest.mark.parametrize("seed", range(12))
a, b, c = sp.symbols("a b c")


def compiled(expression, where=None):
    """Return the term as the checker reads it, as a function of its variables."""
    document = Obligation("term", [], [ordered(0, expression)], where or {}).to_json()
    term = Statement.from_json(document).conclusion[1]
    return lambda **point: value_at(term, point)


@seeds
@pytest.mark.parametrize("theta", [Fraction(1, 2), Fraction(7, 9), Fraction(1)])
def test_algorithm_1(seed, theta):
    best = inputs.solution(seed)
    rate, last_rate = compiled(k_unit.rate(a, b)), compiled(k_unit.last_rate(b))
    run, u = magician_solution(best.p, best.k, theta), [Fraction(0)] + [Fraction(1)] * best.k
    for p, column in zip(best.p, zip(*run.x, strict=True), strict=True):
        rates = [rate(a=u[n], b=u[n - 1], theta=theta) for n in range(1, best.k)]
        assert list(column) == [p * r for r in (*rates, last_rate(b=u[-2], theta=theta))]
        u[1:] = [left - x for left, x in zip(u[1:], column, strict=True)]


@seeds
def test_the_spare_units_and_the_policy_that_is_deployed(seed):
    best, after = inputs.solution(seed), compiled(k_unit.spare_after(a, b))
    spare, law = list(range(best.k + 1)), UnitLaw(best.k, float(best.theta * Fraction(999, 1000)))
    nearby = magician_solution(best.p, best.k, best.theta * Fraction(999, 1000))
    for t, p in enumerate(best.p, 1):
        assert (law.level, law.tie) == pytest.approx(nearby.rule(t))
        law.advance(float(p))
        spare[1:] = [
            after(a=spare[n], b=spare[n - 1], p=p, theta=best.theta) for n in range(1, best.k + 1)
        ]
        assert spare[1:] == list(accumulate(1 - sum(row[:t]) for row in best.x))
    assert spare[-1] == best.k - best.theta * sum(best.p)


@seeds
def test_the_recursive_dual(seed):
    best = inputs.solution(seed)
    price, earlier = compiled(duals.price(a)), compiled(duals.earlier(a, b, c))
    for t, p in enumerate(best.p, 1):
        beta = [row[t - 1] for row in best.beta] + [0]
        for level in range(1, best.k + 1):
            later = future(best.p, best.beta, level, t)
            assert beta[level - 1] == price(a=later, xi=best.xi[t - 1])
            assert future(best.p, best.beta, level, t - 1) == earlier(
                a=later, b=beta[level - 1], c=beta[level], p=p
            )


@seeds
def test_best_fit(seed):
    """The obligations' x, y, Δx and Δy are the real law's, and their hypotheses on F hold."""
    problem, before = inputs.knapsack(seed), {Fraction(0): Fraction(1)}
    gammas = inputs.feasible_sequence(problem, seed)
    steps = [knapsack.SMALL_SIZE, knapsack.MIDDLE_SIZE, knapsack.LARGE_SIZE]
    changes = [[compiled(s, step.where) for s in (knapsack.dx, knapsack.dy)] for step in steps]
    hypotheses = [Statement.from_json(step.to_json()).hypotheses[:-3] for step in steps]

    def mass(law, low, high):
        return sum(m for x, m in law.items() if low < x <= high)

    for query, gamma, (_, law) in zip(
        problem.queries, gammas, exact_steps(problem, gammas), strict=True
    ):
        after = {x * problem.lattice.step: Fraction(m, law.unit) for x, m in law.masses.items()}
        for b in {Fraction(1, 2), Fraction(1, 7), *(min(x, 1 - x) for x in sorted(after)[:6])} - {
            0
        }:
            x, y = mass(before, 0, b), mass(before, b, 1 - b)
            for p, d in query:
                points = {
                    "0": 0,
                    "b-d": b - d,
                    "b": b,
                    "1-b-d": 1 - b - d,
                    "1-b": 1 - b,
                    "1-d": 1 - d,
                }
                point = {f"F({name})": mass(before, -2, z) for name, z in points.items()}
                point |= {"gamma_t": gamma, "gamma": gammas[0]}
                case = (d > b) + (d > 1 - b)
                assert all(value_at(hypothesis, point) for hypothesis in hypotheses[case])
                x, y = (
                    old + p * change(**point)
                    for old, change in zip((x, y), changes[case], strict=True)
                )
            assert (x, y) == (mass(after, 0, b), mass(after, b, 1 - b))
        before = after


@seeds
def test_marginal_values(seed):
    best, step = inputs.solution(seed), hard_instances.MARGINAL_VALUES
    earlier, m = compiled(hard_instances.m_next, step.where), [Fraction(0)] * best.k
    queries = [(p, Fraction(1 + 7 * t % 5), 1) for t, p in enumerate(best.p)]
    for p, r, _ in reversed(queries):
        m = [
            earlier(p=p, r=r, m_j=own, **{"m_{j-1}": low})
            for low, own in zip([r, *m], m, strict=False)
        ]
    assert list(accumulate(m)) == [
        value(table(*queries), capacity=j + 1).online for j in range(best.k)
    ]
