import pickle
import random
import tracemalloc
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.lp_baselines import highs, qsopt
from certify import InputError, estimate_lp, magician_solution, solve_lp, tight_ratio
from certify.kunit.lp import solve as lp
from certify.kunit.lp.floats import FloatSolution
from certify.kunit.lp.worst_case import worst_case_values
from tests.reference import LP
from tests.strategies import chances, probability_lists, units
from tests.tools import needs


@pytest.mark.parametrize("dual", ["recursive", "explicit"])
@pytest.mark.parametrize(("k", "p", "theta", "xi"), LP)
def test_reference_values(k, p, theta, xi, dual):
    solution = solve_lp(p, k, dual=dual)
    assert solution.theta == Fraction(theta)
    assert xi is None or solution.xi == tuple(map(Fraction, xi.split(",")))


@settings(max_examples=100)
@given(probability_lists, units)
def test_against_highs_and_floats(p, k):
    solution, estimate = solve_lp(p, k), estimate_lp(p, k)
    assert float(solution.theta) == pytest.approx(highs(p, k), abs=1e-7)
    assert estimate.theta == pytest.approx(float(solution.theta), abs=1e-13)


@needs("esolver")
@given(probability_lists, units)
def test_against_qsopt(p, k):
    assert solve_lp(p, k).theta == qsopt(p, k)


@settings(max_examples=200)
@given(probability_lists, units)
def test_the_explicit_dual_equals_the_recursive_one(p, k):
    explicit, recursive = solve_lp(p, k, dual="explicit"), solve_lp(p, k)
    assert (explicit.theta, explicit.xi, explicit.beta) == (
        recursive.theta,
        recursive.xi,
        recursive.beta,
    )


def test_a_longer_input_in_all_three_ways():
    generator = random.Random(3)
    p = [Fraction(generator.randrange(100), 1000) for _ in range(300)]
    exact, estimate = solve_lp(p, 15), estimate_lp(p, 15)
    assert solve_lp(p, 15, dual="explicit").xi == exact.xi
    assert estimate.breakpoints == exact.breakpoints
    assert estimate.xi == pytest.approx([float(value) for value in exact.xi], rel=1e-11)


@given(probability_lists, units, st.data())
def test_a_poor_float_search_only_costs_time(p, k, data):
    times = sorted(data.draw(st.lists(st.integers(0, len(p)), min_size=k - 1, max_size=k - 1)))
    honest = solve_lp(p, k).theta
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lp, "solve_in_floats", lambda *_: FloatSolution(0.0, times, None))
        assert solve_lp(p, k).theta == honest


@given(probability_lists, units, chances)
def test_algorithm_1_is_feasible_exactly_up_to_the_optimum(p, k, theta):
    best = solve_lp(p, k).theta
    for value in (theta, best, min(1, best + Fraction(1, 10**40))):
        assert (magician_solution(p, k, value).failure is None) == (value <= best)


@given(probability_lists, units)
def test_the_policy_serves_each_query_with_probability_theta(p, k):
    solution = solve_lp(p, k)
    law = [Fraction(1)] + [Fraction(0)] * k
    for chance, (level, tie) in zip(p, solution.policy, strict=True):
        assert 0 <= tie <= 1 and level < k
        served = [
            mass * (1 if used < level else tie if used == level else 0)
            for used, mass in enumerate(law)
        ]
        assert chance == 0 or sum(served) == solution.theta
        law = [
            m + chance * (into - out)
            for m, out, into in zip(law, served, [0, *served], strict=False)
        ]


@given(probability_lists, units, chances, st.data())
def test_splitting_a_query_never_raises_theta(p, k, share, data):
    t = data.draw(st.integers(0, len(p) - 1))
    split = [*p[:t], p[t] * share, p[t] * (1 - share), *p[t + 1 :]]
    assert solve_lp(split, k).theta <= solve_lp(p, k).theta


@pytest.mark.parametrize("k", [1, 2, 5])
def test_uniform_probabilities_approach_gamma_from_above(k):
    gamma = tight_ratio(k).upper
    gaps = [solve_lp([Fraction(1, n)] * (n * k), k).theta - gamma for n in (2, 8, 32, 128)]
    assert all(3 * later < earlier for earlier, later in pairwise(gaps[1:]))
    assert gaps[0] > gaps[1] and 0 < gaps[-1] < Fraction(1, 400)


@given(probability_lists, units)
def test_the_worst_case_instance_attains_theta(p, k):
    solution = solve_lp(p, k)
    online, relaxation = worst_case_values(solution.p, solution.xi, k, solution.theta)
    assert online == (solution.theta if any(p) else 0)
    assert sum(p) > k or online == solution.theta * relaxation


@pytest.mark.parametrize(
    ("p", "k", "theta"),
    [
        ("1,1", 2, "1"),
        ("0.3", 9, "1"),
        ("0,0", 1, "1"),
        ("0,1,0,1,0", 2, "1"),
        ("1,1,1,1", 1, "1/4"),
        ("0,1/2,0,1/2,0,0", 1, "2/3"),
        ("1,1,1,1", 2, "1/2"),
        ("1/2,1e-400", 1, "2/3"),
    ],
)
def test_edges(p, k, theta):
    """The last but one has a tie at its breakpoint: u_1 meets θ exactly."""
    assert solve_lp(p, k).theta == Fraction(theta)
    assert estimate_lp(p, k).theta == pytest.approx(float(Fraction(theta)))


@pytest.mark.parametrize(
    ("p", "cause"),
    [
        ([], "empty"),
        ("", "empty"),
        ([0.5, 1.5], "entry 2 of p is 3/2"),
        ("-0.1", "entry 1"),
        ("0.5,,1", "entry 2"),
        ([float("nan")], "entry 1"),
        (0.5, "list"),
    ],
)
def test_bad_probabilities(p, cause):
    with pytest.raises(InputError, match=cause):
        solve_lp(p, 2)


def test_long_results_pickle_and_print():
    solution = solve_lp([Fraction(1, 1009)] * 2100, 2)
    assert solution.theta.denominator > 10**4300
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy, copy.xi) == (solution, solution.xi)
    assert len(repr(copy) + repr(copy.certificate)) < 200


def test_floats_need_memory_linear_in_k_plus_t():
    p = [Fraction(1, 1000)] * 100_000
    tracemalloc.start()
    estimate = estimate_lp(p, 100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 100 * len(p) / 5
    assert 0 < estimate.theta - float(tight_ratio(100).upper) < 1e-4
