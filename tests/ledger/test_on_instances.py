"""Each proved statement, tried on the running code in exact arithmetic."""

import operator
import random
from fractions import Fraction
from itertools import accumulate, pairwise, product

import pytest
from flint import arb

from certify import (
    best_fit,
    constants,
    magician_solution,
    paper_instance,
    solve_lp,
    tight_ratio,
    unit_density_sequence,
)
from certify.arithmetic.balls import ball, precision
from certify.check.instance.one_resource import SimpleOutcome, relaxation_value
from certify.knapsack.lattice import discretised, round_up
from certify.kunit.ratio import recursion
from certify.ledger.claims.duals import future
from certify.ledger.claims.explicit import PrintedDual, edges, exactly
from certify.ledger.claims.instances import value_at
from certify.ledger.claims.primal import overshoot, pseudocode
from derivations import derive
from tests.ledger import inputs

seeds = pytest.mark.parametrize("seed", range(20))
KNAPSACK = constants().knapsack


def test_the_inputs_are_tight_and_some_are_underloaded():
    largest = [best_fit(inputs.knapsack(seed)).gamma_max for seed in range(20)]
    assert KNAPSACK.upper <= min(largest) < 0.323
    assert 3 < sum(sum(s.p) < s.k for s in map(inputs.solution, range(20))) < 15


@seeds
def test_lemmas_1_6_7_and_8(seed):
    best, hair = inputs.solution(seed), Fraction(1, 10**20)
    thetas = {min(1, best.theta + step) for step in (-hair, 0, hair)} | {
        Fraction(n, 4) for n in range(5)
    }
    runs = [magician_solution(best.p, best.k, theta) for theta in sorted(thetas)]
    for run in runs:
        assert (run.theta <= best.theta) == (overshoot(run) <= 0) == (run.failure is None)
        assert min(map(min, run.x)) >= 0
        assert run.x == tuple(map(tuple, pseudocode(run.p, run.k, run.theta, saturate=True)))
    for low, high in pairwise(runs):
        for before, after in zip(low.x, high.x, strict=True):
            gains = list(accumulate(map(operator.sub, after, before)))
            assert 0 <= min(gains) <= max(gains) <= sum(best.p) * (high.theta - low.theta)


def printed_recursion(solution):
    """Build ξ and β by the proof's two equations, maxima and all, and then choose R."""
    p, k, times = solution.p, solution.k, edges(solution)
    xi = [Fraction(0)] * (len(p) - 1) + [Fraction(1)]
    beta = [list(xi) for _ in range(k)]
    for t in range(len(p) - 1, 0, -1):
        current = next(level for level in range(1, k + 1) if t <= times[level])
        xi[t - 1] = future(p, beta, current, t)
        for level in range(1, k + 1):
            beta[level - 1][t - 1] = max(Fraction(0), xi[t - 1] - future(p, beta, level, t))
    weight = sum(map(operator.mul, p, xi))
    return [value / weight for value in xi], [[value / weight for value in row] for row in beta]


@seeds
def test_theorem_1_and_claim_1(seed):
    best = inputs.solution(seed)
    xi, beta = printed_recursion(best)
    assert overshoot(best) == 0 and (tuple(xi), tuple(map(tuple, beta))) == (best.xi, best.beta)
    for t in range(len(best.p)):
        values = [future(best.p, beta, level, t) for level in range(1, best.k + 1)]
        assert values == sorted(values) and all(a[t] >= b[t] for a, b in pairwise(beta))


@seeds
def test_lemma_2_and_theorem_2(seed):
    best, generator = inputs.solution(seed), random.Random(seed)
    q, share = generator.randrange(len(best.p)), Fraction(generator.randint(0, 8), 8)
    parts = [*best.p[:q], best.p[q] * share, best.p[q] * (1 - share), *best.p[q + 1 :]]
    assert tight_ratio(best.k).upper <= solve_lp(parts, best.k).theta <= best.theta


@pytest.mark.parametrize("k", range(1, 6))
def test_uniform_inputs_fall_to_the_ratio(k):
    thetas = [solve_lp([Fraction(1, n)] * (n * k), k).theta for n in (4, 16, 64)]
    assert thetas[0] > thetas[1] > thetas[2] > tight_ratio(k).upper > thetas[2] - Fraction(1, 128)


def final_values(k, theta):
    """Enclose y_1(k) ... y_k(k), at the current precision."""
    pieces, times = recursion._levels(k, theta)
    # Rising piece l gains at the rate owed to levels l and above, so it is y_l + ... + y_k.
    totals = [
        piece.excess(time.max(arb(k))) + 1 - piece.theta
        for piece, time in zip(pieces, times, strict=True)
    ]
    return [total - above for total, above in pairwise([*totals, arb(0)])]


@pytest.mark.parametrize(("k", "n"), [(1, 8), (2, 8), (2, 128), (3, 16)])
def test_eulers_bound(k, n):
    for theta in (Fraction(j, 10) for j in (2, 5, 7, 9)):
        sums = map(sum, magician_solution([Fraction(1, n)] * (n * k), k, theta).x)
        with precision(256):
            for total, limit in zip(sums, final_values(k, theta), strict=True):
                assert abs(ball(total) - limit) <= (arb(2 * k).exp() - 1) / (2 * n)


@seeds
def test_lemmas_9_to_11_and_the_two_duals(seed):
    best = inputs.solution(seed)
    dual = PrintedDual(best)
    assert min(map(min, (dual.xi, *dual.beta))) >= 0
    assert all(
        dual.delta[low, high] >= dual.delta[low + 1, high]
        for high in dual.levels
        for low in range(1, high)
    )
    window = best.p[:6]
    for q in range(len(window)):
        left = sum(chance * exactly(q, window[t + 1 :]) for t, chance in enumerate(window))
        assert left == 1 - sum(exactly(n, window) for n in range(q + 1))
    assert (dual.xi, dual.beta) == (best.xi, best.beta)


@seeds
def test_lemmas_3_to_5_and_theorem_5(seed):
    problem = inputs.knapsack(seed)
    start = Fraction(random.Random(seed).randint(1, 99), 100)
    for gammas in (
        inputs.feasible_sequence(problem, seed),
        unit_density_sequence(problem.loads, start),
    ):
        analysis = best_fit(problem, gammas)
        assert (analysis.failure, analysis.violation) == (None, None)
        *_, (_, law) = analysis.laws()
        assert sum(x * mass for x, mass in law.items()) == analysis.utilisation


@seeds
def test_the_unit_density_guarantee(seed):
    problem = inputs.knapsack(seed)
    assert best_fit(problem, "unit-density").utilisation >= Fraction("0.3557") * problem.load


@seeds
def test_discretisation(seed):
    problem, generator, fineness = inputs.knapsack(seed), random.Random(seed), (1, 2, 7)[seed % 3]
    step, share = Fraction(1, fineness * len(problem.queries)), Fraction(fineness, fineness + 1)
    offers = [
        [SimpleOutcome(p, Fraction(generator.randint(1, 9)), d) for p, d in query]
        for query in problem.queries
    ]
    rounded = [
        [offer._replace(size=round_up(offer.size, step)) for offer in query] for query in offers
    ]
    assert relaxation_value(rounded, Fraction(1)) >= share * relaxation_value(offers, Fraction(1))
    thinned = discretised(problem, step, share)
    assert thinned.load <= 1 and best_fit(thinned).gamma_max >= KNAPSACK.upper


def test_the_derived_values_of_the_papers_instances():
    four, two, three = (
        derive(topic=name).results for name in ("theorem-4", "proposition-2", "proposition-3")
    )
    for epsilon, horizon in product(map(Fraction, ("1/4", "1/10", "1/1000")), (4, 6, 30)):
        ratio = paper_instance("theorem-4", epsilon, horizon).values["ratio"]
        assert ratio == value_at(four["gamma"], epsilon=epsilon, T=horizon)
        assert paper_instance("proposition-2", epsilon).values["ratio"] == value_at(
            two["rho"], epsilon=epsilon
        )
        assert paper_instance("proposition-3", horizon=horizon).values["ratio"] == value_at(
            three["V"], T=horizon
        )


def test_example_1s_laws_hold_exactly_in_their_range():
    derived, epsilon, agreed = derive(topic="example-1").results, Fraction(1, 10), 0
    queries = paper_instance("example-1", epsilon).queries
    for gammas in product([Fraction(n, 7) for n in range(7, 0, -1)], repeat=3):
        if list(gammas) != sorted(gammas, reverse=True):
            continue
        values = {f"gamma_{t}": gamma for t, gamma in enumerate(gammas, 1)}
        analysis = best_fit(queries, [*gammas, 0])
        laws = {} if analysis.failure else dict(analysis.laws())
        same = bool(laws) and all(
            laws[int(name[2])].get(Fraction(name[4:-1]), 0)
            == value_at(formula, epsilon=epsilon, **values)
            for name, formula in derived.items()
            if name.startswith("P_")
        )
        assert same == (value_at(derived["range"], **values) >= 0)
        agreed += same
    assert agreed > 10
