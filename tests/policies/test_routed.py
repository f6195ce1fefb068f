import pickle
from collections import Counter
from fractions import Fraction
from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import (
    InputError,
    ProofError,
    RoutedPolicy,
    example_path,
    read_instance,
    tight_ratio,
    unit_density_sequence,
)
from certify.check.knapsack.constants import knapsack_ratio
from certify.policies.option_table import OptionTable, by_query
from certify.simulation.sampling import arrivals, chances_of
from tests.strategies import PAPER, instance_rows


def cells(cuts):
    """The pieces of [0, 1) between the cuts, each as a point in it and its length."""
    edges = sorted({0.0, 1.0, *(min(cut, 1.0) for cut in cuts)})
    return [(a, Fraction(b) - Fraction(a)) for a, b in pairwise(edges)]


def service(table, rule):
    """Follow every outcome, routing draw and coin: the chance that each choice is served."""
    draws = list(product(cells(rule.until.tolist()), cells(rule.tie.tolist())))
    states, served = {(0,) * len(table.capacities): Fraction(1)}, Counter()
    for first, end in pairwise(table.first_outcome):
        following = Counter(states)
        for (state, weight), n, ((route, a), (coin, b)) in product(
            states.items(), range(first, end), draws
        ):
            levels, chance = list(state), weight * table.outcomes[n].probability * a * b
            served[rule.decide(n, levels, route, coin)] += chance
            following[state] -= chance
            following[tuple(levels)] += chance
        states = +following
    return served


def promised(name, table, j):
    queries = by_query(table.choices(table.routed[j], routed=True))
    if name == "unit-density":
        return unit_density_sequence(
            [sum(c.chance * c.size for c in q) / table.capacities[j] for q in queries]
        )
    return [
        (tight_ratio(int(table.capacities[j])) if name == "magician" else knapsack_ratio()).lower
    ] * len(queries)


@pytest.mark.parametrize("name", PAPER)
@given(data=st.data())
def test_every_routed_option_is_served_with_its_promised_probability(name, data):
    instance = read_instance(data.draw(instance_rows(name)))
    table, policy = OptionTable(instance), RoutedPolicy(instance, name)
    served = service(table, policy._rule)
    for j, stream in enumerate(table.choices(ids, routed=True) for ids in table.routed):
        for choices, gamma in zip(by_query(stream), promised(name, table, j), strict=True):
            for choice in choices:
                assert abs(served[choice.id] - gamma * choice.chance) < 1e-14
    reward = sum(served[choice.id] * choice.reward for choice in table.choices(table.earning))
    assert reward == pytest.approx(policy.expected)
    assert reward >= policy.guarantee * table.relaxation.bound.lower - Fraction(1, 10**12)


@pytest.mark.parametrize("name", PAPER)
@pytest.mark.parametrize("options", [{"gamma": "instance"}, {"points": 3}])
@given(data=st.data())
def test_larger_ratios_and_coarse_lattices_earn_what_they_state(name, options, data):
    instance = read_instance(data.draw(instance_rows(name, longest=3)))
    table, policy = OptionTable(instance), RoutedPolicy(instance, name, **options)
    served = service(table, policy._rule)
    reward = sum(served[choice.id] * choice.reward for choice in table.choices(table.earning))
    assert reward == pytest.approx(policy.expected)
    assert reward >= float(policy.guarantee * table.relaxation.bound.lower) - 1e-9
    assert "points" in options or policy.expected >= RoutedPolicy(instance, name).expected - 1e-9


@pytest.mark.parametrize(
    ("example", "points"), [("seats", None), ("freight", None), ("freight", 30), ("clinic", None)]
)
def test_the_simulation_makes_the_same_decisions_on_the_same_draws(example, points):
    instance = read_instance(example_path(example))
    table, policy, runs = (
        OptionTable(instance),
        RoutedPolicy(instance, gamma="instance", points=points),
        300,
    )
    block, histories, counts = policy._rule.start(runs), [[] for _ in range(runs)], Counter()
    for wave in arrivals(chances_of(table), 5, 0, runs):
        counts.update(instance.queries[t].name for t in wave.queries[block.serve(wave).served])
        for t, run, n, *draws in zip(*wave[:5], strict=True):
            histories[run].append((instance.queries[t].name, table.outcomes[n].name, draws))
    for history, reward in zip(histories, block.rewards(), strict=True):
        policy.reset()
        for name, outcome, draws in history:
            counts[name] -= policy.offer(name, outcome, draws=draws) is not None
        assert policy.reward == reward
        assert all(policy.used[name] <= capacity for name, capacity in instance.resources)
    assert block.rewards().any() and not any(counts.values())


def test_capacity_is_exact_where_floats_would_round():
    rows = [
        {"probability": 1, "reward": 1, "size": size}
        for size in ("0.1", "0.2000000000000000000001")
    ]
    policy = RoutedPolicy(read_instance(rows, "0.3"), gamma="instance")
    for draws in product([0.0, 0.4, 0.999], repeat=2):
        policy.reset()
        assert None in [policy.offer(query, draws=draws) for query in (1, 2)]


def test_seeded_and_resumable():
    instance = read_instance(example_path("clinic"))
    whole, resumed, answers = RoutedPolicy(instance, seed=4), RoutedPolicy(instance, seed=4), set()
    for query in instance.queries:
        resumed = pickle.loads(pickle.dumps(resumed))
        answer = whole.offer(query.name, "check-up")
        assert resumed.offer(query.name, "check-up") == answer
        answers.add(answer)
    assert None in answers and len(answers) > 1


def test_bad_use():
    instance = read_instance(example_path("clinic"))
    policy = RoutedPolicy(instance)
    policy.offer("mon-2", "check-up")
    for call, cause in (
        (lambda: policy.offer("mon-1", "check-up"), "has passed"),
        (lambda: policy.offer("wed-1", "check-up"), "unknown query"),
        (lambda: policy.offer("mon-3", "checkup"), "did you mean 'check-up'"),
        (lambda: policy.offer("mon-3", "check-up", draws=(1, 0)), "draws"),
        (lambda: RoutedPolicy(instance, "magician"), "does not apply"),
        (lambda: RoutedPolicy(instance, "greedy"), "unknown routed policy"),
        (lambda: RoutedPolicy("clinic.csv"), "read_instance"),
    ):
        with pytest.raises(InputError, match=cause):
            call()
    with pytest.raises(ProofError, match="infeasible on 'Dr"):
        RoutedPolicy(instance, "best-fit", gamma=0.99)
