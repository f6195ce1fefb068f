import pickle
import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import InputError, ProofError, best_fit, best_ocrs, estimate_best_fit, paper_instance
from certify.check.knapsack.best_fit import ExactLaw
from certify.check.knapsack.constants import knapsack_ratio
from certify.check.knapsack.invariant import prove_empty_bound, prove_invariant
from certify.check.knapsack.ocrs_bounds import least_service
from certify.knapsack.inputs import knapsack_input
from tests.reference import EXAMPLE_1, THEOREM_4
from tests.strategies import knapsack_queries


def paths(queries, thresholds):
    """Every sample path, as (probability, the size served at each query or 0), never merged."""
    found = [(Fraction(1), ())]
    for query, rules in zip(queries, thresholds, strict=True):
        longer = []
        for weight, history in found:
            used = sum(history)
            longer.append((weight * (1 - sum(p for p, _ in query)), (*history, 0)))
            for (p, size), rule in zip(query, rules, strict=True):
                take = (
                    0
                    if used + size > 1 or used < rule.threshold
                    else rule.tie
                    if used == rule.threshold
                    else 1
                )
                longer += [
                    (weight * p * take, (*history, size)),
                    (weight * p * (1 - take), (*history, 0)),
                ]
        found = [path for path in longer if path[0]]
    return found


@given(knapsack_queries(longest=4), st.sampled_from([None, "max", "unit-density"]))
def test_the_law_against_every_sample_path(queries, gamma):
    analysis = best_fit(queries, gamma)
    every = paths(queries, analysis.thresholds)
    for t, law in analysis.laws():
        counted = Counter()
        for weight, history in every:
            counted[sum(history[:t])] += weight
        assert law == counted
        for p, size in queries[t - 1]:
            assert (
                sum(w for w, history in every if history[t - 1] == size)
                == p * analysis.gammas[t - 1]
            )


@settings(max_examples=100)
@given(knapsack_queries(longest=10, overload=True))
def test_gamma_max_is_feasible_and_nothing_larger_is(queries):
    analysis = best_fit(queries, "max")
    assert (analysis.failure, analysis.violation) == (None, None)
    assert analysis.load > 1 or analysis.gamma_max > knapsack_ratio().upper
    if analysis.gamma_max < 1:
        assert "infeasible" in best_fit(queries, analysis.gamma_max + Fraction(1, 10**50)).failure


@given(knapsack_queries(longest=10), st.data())
def test_the_invariant_under_falling_sequences(queries, data):
    drawn = st.lists(
        st.fractions(0, "3/10", max_denominator=20), min_size=len(queries), max_size=len(queries)
    )
    analysis = best_fit(queries, sorted(data.draw(drawn), reverse=True))
    assert (analysis.failure, analysis.violation) == (None, None)
    assert analysis.comparisons >= len(queries)


def test_the_invariant_and_the_bound_can_fail():
    law, gamma, tenth = ExactLaw(10), Fraction(3, 10), Fraction(1, 10)
    law.unit = 10**6
    law.masses = {0: 589_637, 2: 110_363, 8: 300_000}  # 0.3/e = 0.1103638...
    assert prove_invariant(law, gamma, tenth) == 1
    law.masses = {0: 589_636, 2: 110_364, 8: 300_000}
    with pytest.raises(ProofError, match="b = 1/5"):
        prove_invariant(law, gamma, tenth)
    law.masses = {0: 359_400}  # the bound is 0.4 − 0.3/e² = 0.3593994...
    prove_empty_bound(law, gamma, gamma)
    law.masses = {0: 359_399}
    with pytest.raises(ProofError, match="Theorem 5"):
        prove_empty_bound(law, gamma, gamma)


def test_an_infeasible_gamma_names_the_first_query_and_size():
    analysis = best_fit([(1, 30), [("1/4", 10), ("1/4", 90)], (1, 100)], 0.6, capacity=100)
    assert "query '2', size 90, which fits with probability 2/5" in analysis.failure
    assert analysis.thresholds is None


def test_reference_values():
    example = paper_instance("example-1", EXAMPLE_1["epsilon"]).queries
    assert best_fit(example).gamma_max == Fraction(EXAMPLE_1["gamma_max"])
    assert best_ocrs(example).lower == best_ocrs(example).upper == Fraction(EXAMPLE_1["best_ocrs"])
    for epsilon, horizon, gamma in THEOREM_4:
        instance = paper_instance("theorem-4", epsilon, horizon)
        assert best_fit(instance.queries).gamma_max == instance.values["ratio"] == Fraction(gamma)
        assert Fraction(gamma) in best_ocrs(instance.queries)
        assert instance.values["online"] == 1


def test_the_propositions_instances():
    epsilon = Fraction(1, 50)
    values = paper_instance("proposition-2", epsilon).values
    assert (values["large_or_small"], values["relaxation"]) == (1, 4 / (1 + 2 * epsilon))
    values = paper_instance("proposition-3", horizon=10).values
    assert (values["online"], values["relaxation"]) == (
        Fraction(3, 5) * (1 - Fraction(4, 5) ** 10),
        1,
    )
    assert paper_instance("proposition-1", "1e-6", 1000).values["ratio"] == pytest.approx(
        0.6269, abs=1e-4
    )


@given(knapsack_queries(longest=5, overload=True))
def test_the_best_scheme_is_tightly_bounded_and_no_worse_than_best_fit(queries):
    bounds = best_ocrs(queries)
    assert bounds.width < Fraction(1, 10**7)
    assert best_fit(queries).gamma_max <= bounds.upper


def test_a_policy_that_overfills_proves_nothing():
    with pytest.raises(ProofError):
        least_service(knapsack_input([(1, 1), (1, 1)]), [[{0: Fraction(1)}], [{1: Fraction(1)}]])


@given(knapsack_queries(longest=10, overload=True))
def test_the_lattice_agrees_with_the_fractions(queries):
    exact, estimate = best_fit(queries), estimate_best_fit(queries)
    assert estimate.share == 1
    assert estimate.gamma_max == pytest.approx(exact.gamma_max, abs=1e-12)
    for (_, law), (_, floats) in zip(exact.laws(), estimate.laws(), strict=True):
        assert max(abs(law.get(x, 0) - floats.get(x, 0)) for x in law | floats) < 1e-12


def irregular(count):
    generator = random.Random(5)
    return [
        (Fraction(1, 2), Fraction(generator.randrange(1, 4 * 10**9 // count), 10**9))
        for _ in range(count)
    ]


def test_irregular_sizes_are_rounded_up_and_the_loss_is_reported():
    queries = irregular(60)
    with pytest.raises(InputError, match="--lattice"):
        best_fit(queries)
    estimate = estimate_best_fit(queries, points=3000)
    assert (estimate.points, estimate.share, estimate.failure) == (3000, Fraction(100, 101), None)
    for (_, size), (rule,) in zip(queries, estimate.thresholds, strict=True):
        assert size <= rule.size < size + Fraction(1, 3000)


def test_capacity_is_compared_in_integers():
    """In floats 0.1 + 0.2 exceeds 0.3."""
    assert estimate_best_fit([(1, 0.1), (1, 0.2)], capacity=0.3).gamma_max == 1
    assert (
        estimate_best_fit([(1, 0.1), (1, 0.2)], capacity="0.2999999999999999999999").gamma_max
        == 0.5
    )


def test_impossible_sizes_and_empty_queries_are_skipped():
    assert (
        best_fit([(1, 1), (0, 1), []]).gamma_max
        == best_fit([[]]).gamma_max
        == best_ocrs([[]]).lower
        == 1
    )


@pytest.mark.parametrize(
    ("queries", "gamma", "cause"),
    [
        ([], None, "no queries"),
        ([(1, 0)], None, "query 1: the size 0 is outside"),
        ([(1, 1), (1, 1.5)], None, "query 2: the size 3/2"),
        ([[(0.6, 1), (0.6, 0.5)]], None, "sum to 6/5"),
        ([0.5], None, "not a pair"),
        ([(1, 1)] * 2, [0.2, 0.3], "must not increase"),
        ([(1, 1)] * 2, [0.2], "as many"),
        ([(1, 1)] * 2, "unit-density", "loads sum to 2"),
        ([(1, 1)], 2, "outside"),
    ],
)
def test_bad_input(queries, gamma, cause):
    with pytest.raises(InputError, match=cause):
        best_fit(queries, gamma)


def test_analyses_pickle():
    for analyse in (best_fit, estimate_best_fit):
        analysis = analyse(paper_instance("example-1").queries)
        assert list(pickle.loads(pickle.dumps(analysis)).laws()) == list(analysis.laws())
