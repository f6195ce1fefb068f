import pickle
import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import (
    check_certificate,
    example_path,
    read_instance,
    simulate,
    value,
)
from certify.check.instance.one_resource import SimpleOutcome, online_value, prophet_value
from certify.policies.builders import InstanceBuilder
from certify.policies.catalogue import POLICIES
from certify.policies.option_table import OptionTable
from certify.policies.settings import Settings
from certify.simulation import lineup, sampling
from certify.simulation.sampling import arrivals, chances_of
from tests import brute_force
from tests.strategies import PAPER, instance_rows
from tests.tools import CASES, table


def default_players(table, settings):
    """Return the players of the default policies, and last the prophet's."""
    builder = InstanceBuilder(table.instance, settings)
    names = [*filter(builder.by_default, POLICIES), "prophet"]
    return [policy.player for policy in lineup.lined_up(names, builder, 1).values()]


def table_of(rows):
    return OptionTable(read_instance(rows))


def results(source, **options):
    return {result.name: result for result in simulate(source, **options).policies}


def one_option_offers(rows):
    instance = read_instance(rows)
    return [
        [SimpleOutcome(o.probability, *o.options[0][1:]) for o in q.outcomes]
        for q in instance.queries
    ]


def first_options(rows):
    return list({(row["query"], row["outcome"]): row for row in rows}.values())


@given(instance_rows("best-fit", 1, longest=6).map(first_options))
def test_optimal_against_the_exact_dynamic_program(rows):
    found = results(rows, runs=1, policies=["optimal", "greedy", "large-small"])
    exact = online_value(one_option_offers(rows), Fraction(rows[0]["capacity"]))
    assert found["optimal"].expected == pytest.approx(exact)
    assert max(found["greedy"].expected, found["large-small"].expected) <= exact + 1e-12
    assert not exact or found["large-small"].share >= 0.25


@given(instance_rows("magician", 1, longest=5).map(first_options))
def test_the_prophet_against_every_realisation(rows):
    queries, k = one_option_offers(rows), rows[0]["capacity"]
    sides = [
        [*((p, r) for p, r, _ in query), (1 - sum(o.probability for o in query), 0)]
        for query in queries
    ]
    total = sum(
        np.prod([p for p, _ in path]) * sum(sorted(r for _, r in path)[-k:])
        for path in product(*sides)
    )
    assert prophet_value(queries, k) == total
    found = results(rows, runs=1)
    assert found["prophet"].expected == pytest.approx(total)
    assert (
        not total or found["static-threshold"].share >= found["static-threshold"].guarantee - 1e-9
    )


def random_rows(seed, kind, resources, choice):
    generator, rows = random.Random(seed), []
    for query, outcome in product(range(120), range(3)):
        chance = generator.randint(0, 33) / 100
        for j in generator.sample(range(resources), 2 if choice else 1):
            size = 1 if kind == "magician" else generator.choice([1, 2, 3, 5, 8, 13, 21])
            reward = size * (j + 1) if kind == "unit-density" else generator.randint(1, 50)
            row = {"query": query, "outcome": outcome, "probability": chance, "resource": j}
            rows.append(
                row
                | {
                    "reward": reward,
                    "size": size,
                    "capacity": (3 if kind == "magician" else 30) + 4 * j,
                }
            )
    return rows


@pytest.mark.parametrize("kind", PAPER)
@pytest.mark.parametrize(("resources", "choice"), [(1, False), (3, False), (3, True)])
def test_means_match_expectations_and_guarantees(kind, resources, choice):
    found = results(random_rows(1, kind, resources, choice), runs=20_000, seed=2)
    assert next(iter(found)) == kind and ("optimal" in found) != choice
    for result in found.values():
        # The absolute term covers events too rare to appear in the sample at all.
        assert abs(result.mean - result.reward) < 4 * result.stderr + 1e-4
        assert (result.guarantee or 0) - 1e-9 <= result.share <= 1


@pytest.mark.parametrize("kind", PAPER)
@pytest.mark.parametrize("choice", [False, True])
def test_no_policy_exceeds_a_capacity_or_beats_the_prophet(kind, choice):
    table, runs = (
        table_of([row for row in random_rows(3, kind, 2, choice) if row["query"] < 25]),
        25,
    )
    blocks = [player.start(runs) for player in default_players(table, Settings("instance"))]
    for query in arrivals(chances_of(table), 0, 0, runs):
        for block in blocks:
            block.serve(query)
    best = blocks.pop().rewards()
    for block in blocks:
        assert (
            block.used.reshape(2, runs).max(axis=1) <= [grid.points for grid in table.grids]
        ).all()
        assert (block.rewards() <= best + 1e-9).all()


@pytest.mark.parametrize("together", [7, 1000])
@pytest.mark.parametrize("kind", PAPER)
def test_playing_rare_queries_together_changes_no_run(monkeypatch, kind, together):
    rows = [
        {**row, "probability": Fraction(row["probability"]) / (1 if row["query"] == 20 else 8)}
        for row in random_rows(3, kind, 2, True)
    ]
    table = table_of(rows)
    players = default_players(table, Settings())
    demand = chances_of(table)
    monkeypatch.setattr(sampling, "_TOGETHER", together)
    assert any(len(set(wave.queries)) > 1 for wave in arrivals(demand, 0, 0, 40))
    in_waves = sampling.play_block(demand, players, 0, 0, 40)
    monkeypatch.setattr(sampling, "_RARE", 0)
    assert all(len(set(wave.queries)) == 1 for wave in arrivals(demand, 0, 0, 40))
    for found, expected in zip(
        in_waves, sampling.play_block(demand, players, 0, 0, 40), strict=True
    ):
        assert np.array_equal(found, expected)


def test_probabilities_with_no_common_denominator():
    rows = [
        {"probability": f"1/{t}", "reward": 1 + t % 3, "size": 1 + t % 3} for t in range(1, 1500)
    ]
    table = OptionTable(read_instance(rows, 5))
    assert table.relaxation.bound.lower == table.relaxation.bound.upper == 5
    routed = table.choices(table.routed[0], routed=True)
    assert 0 < 5 - sum(choice.chance * choice.size for choice in routed) < 1e-29
    assert max(choice.chance.denominator for choice in routed) < 10**40


def test_the_notice_names_the_resource_that_loses_most_to_rounding():
    assert simulate(example_path("clinic"), runs=1).notices == ()
    result = simulate(example_path("freight"), runs=1, points=30, policies=["best-fit", "prophet"])
    (notice,) = result.notices
    kept = Fraction(notice.split("= ")[1].split()[0])
    assert result.policies[0].guarantee == pytest.approx(0.3189451556 * kept)
    assert [policy.served is None for policy in result.policies] == [False, True]


def test_the_standard_error_is_that_of_the_mean():
    (result,) = simulate(
        [{"probability": 0.25, "reward": 8}], capacity=1, policies="greedy", runs=30_000
    ).policies
    share = result.mean / 8
    assert result.stderr == pytest.approx(8 * (share * (1 - share) / 29_999) ** 0.5, rel=1e-12)
    assert result.served == (round(30_000 * share),)


def test_the_result_depends_on_the_seed_alone():
    path, options = example_path("seats"), {"runs": 20_000, "seed": 7}
    alone = simulate(path, **options)
    with ThreadPoolExecutor(3) as pool:
        assert (
            simulate(path, executor=pool, **options) == alone == pickle.loads(pickle.dumps(alone))
        )
    assert simulate(path, policies=["greedy"], **options).policies[0] in alone.policies
    assert simulate(path, runs=20_000, seed=8).policies[0].mean != alone.policies[0].mean


def test_memory_does_not_grow_with_the_runs():
    peaks = []
    for runs in (10, 20_000, 400_000):
        tracemalloc.start()
        simulate(example_path("seats"), runs=runs, policies="magician")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


@pytest.mark.parametrize(
    "row",
    [
        {"reward": 0},
        {"probability": 0},
        {"size": 9},
        {"capacity": 10**30},
        {"reward": "1e-400"},
        {"probability": "1e-400", "reward": "1e100"},
        {"capacity": 2.5},
        {"size": "1e-300"},
    ],
)
@pytest.mark.parametrize("resources", ["a", "ab"])
def test_degenerate_instances(row, resources):
    base = {"outcome": "x", "probability": 0.5, "reward": 1, "size": 1, "capacity": 2}
    rows = [
        base | row | {"query": query, "resource": name} for query in range(3) for name in resources
    ]
    result = simulate(rows, runs=50)
    assert all(
        policy.reward <= float(result.lp_bound.upper) * 1.3 + 1e-200 for policy in result.policies
    )
    assert "LP bound" in result.render() and result.render("json")


def test_a_guarantee_allows_for_any_gap_in_the_lp():
    report = simulate(CASES / "near-tie.csv", policies="magician", runs=1)
    (result,), bound = report.policies, report.lp_bound
    assert result.guarantee * bound.upper <= bound.lower / 2 and result.guarantee > 0.4999


def test_what_takes_no_room_is_always_served(cli):
    assert value(CASES / "zero-size.csv").online == 10
    report = simulate(CASES / "zero-size.csv", runs=50)
    assert [result.served[1] for result in report.policies] == [50] * len(report.policies)
    assert "takes no room" in cli("knapsack", CASES / "zero-size.csv").err


@given(st.sampled_from(PAPER).flatmap(instance_rows), st.randoms(use_true_random=False))
def test_sizes_of_zero_anywhere(rows, generator):
    instance = read_instance([r | {"size": 0} if generator.random() < 0.4 else r for r in rows])
    found, best = value(instance), brute_force.online(instance)
    assert (found.online, found.prophet) == (best, brute_force.prophet(instance))
    assert check_certificate(found.certificate)
    report = simulate(instance, runs=3000)
    assert report.lp_bound.width < 1e-9 and report.lp_bound.upper >= found.prophet
    for result in report.policies:
        assert (result.floor or 0) <= result.reward + 6 * result.stderr + 1e-9
        assert abs(result.reward - result.mean) <= 6 * result.stderr + 0.02
    (prophet,) = simulate(instance, policies="prophet", runs=3000).policies
    assert abs(prophet.mean - found.prophet) <= 6 * prophet.stderr + 1e-9


def test_runs_that_may_miss_a_rare_outcome():
    assert "so rare" in simulate(CASES / "rare.csv", runs=1000).notices[0]
    assert simulate(table((1, 1, 1), ("1/20", 200, 1)), capacity=1, runs=1000).notices == ()
