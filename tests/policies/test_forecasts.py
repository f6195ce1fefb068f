"""Floors hold on the true model. The price file, the object and the simulation are one policy."""

import csv
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import certify
from certify import InputError, ProofError, RoutedPolicy, check_certificate, read_instance, simulate
from certify.policies.forecast_builder import ForecastBuilder
from certify.policies.settings import Settings
from certify.simulation.forecasts import Streams
from tests import forecast_inputs as reference
from tests.forecast_inputs import random_rows

SHAPES = {
    "units": {},
    "sizes": {"sizes": (0, 1, 2), "resources": "ab"},
    "choice": {"resources": "ab", "choice": True},
}
CASES = [(seed, shape) for seed in (3, 4, 5, 6) for shape in SHAPES]


def rows_of(seed, shape):
    rows = random_rows(seed, **SHAPES[shape])
    return [*rows, rows[-1] | {"query": 9, "reward": "uniform(0, 3)"}]


@pytest.mark.parametrize(("seed", "shape"), CASES)
def test_each_floor_holds(seed, shape):
    rows = rows_of(seed, shape)
    found, best = simulate(rows, runs=20_000), reference.online(rows)
    for result in found.policies:
        error = 4.5 * result.stderr
        if result.name == "prophet":
            assert result.mean == pytest.approx(reference.prophet(rows), abs=error)
            continue
        assert (result.floor is None) == (result.name in ("greedy", "large-small"))
        assert (result.floor or 0) <= min(result.mean + error, best * (1 + 1e-8))
        assert result.mean - error <= best
        assert (result.guarantee or 0) * found.lp_bound.upper <= result.mean + error
        assert result.expected is None or result.mean == pytest.approx(result.expected, abs=error)
    assert found.policies[-1].floor >= (0.8 if shape == "choice" else 0.99) * best
    document = found.certificate.to_json()
    assert "earns at least" in check_certificate(document)
    with pytest.raises(ProofError):
        check_certificate(document | {"floor": str(best * 1.001)})


def test_an_inner_floor_must_be_about_the_forecast():
    rows = [{"query": 1, "outcome": 1, "demand": 1, "reward": 1, "resource": name} for name in "ab"]
    document = simulate(rows, capacity=1, policies="bid-price", runs=1).certificate.to_json()
    assert "@1/100" in document["inner"]["queries"][0]["name"]
    document["queries"][0]["outcomes"][0]["demand"] = "0.5"
    with pytest.raises(ProofError, match="another instance"):
        check_certificate(document)


def test_greedy_sees_every_arrival():
    (greedy,) = simulate(
        [{"demand": 30, "reward": "exponential(2)"}], capacity=1000, policies="greedy"
    ).policies
    assert greedy.mean == pytest.approx(60, abs=4 * greedy.stderr)
    assert greedy.stderr == pytest.approx(math.sqrt(30 * 8) / 100, rel=0.05)


def requests(forecast, work, runs):
    """Yield each wave, with each arrival's run, names and keywords."""
    queries, outcomes = forecast.outline.queries, forecast.outline.outcomes
    for wave in Streams(forecast, work.table).waves(0, 0, runs):
        columns = (
            wave.runs,
            wave.queries,
            wave.outcomes,
            wave.drawn.time,
            wave.drawn.reward,
            wave.route,
            wave.coin,
        )
        yield (
            wave,
            [
                (
                    run,
                    queries[t].name,
                    outcomes[n],
                    {
                        "time": time if forecast.poisson else None,
                        "reward": reward or None,
                        "draws": draws,
                    },
                )
                for run, t, n, time, reward, *draws in zip(
                    *(c.tolist() for c in columns), strict=True
                )
            ],
        )


@pytest.mark.parametrize("name", ["bid-price", "best-fit"])
@pytest.mark.parametrize(("seed", "shape"), CASES[:6])
def test_the_object_plays_the_simulated_policy(seed, shape, name):
    forecast, runs = read_instance(rows_of(seed, shape)), 40
    work = ForecastBuilder(forecast, Settings(), Fraction(1, 100))
    block, policy = (
        work.build(name).player.start(runs),
        RoutedPolicy(forecast, name, tolerance="1%"),
    )
    waves, earned = list(requests(forecast, work, runs)), []
    for wave, _ in waves:
        block.serve(wave)
    for run in range(runs):
        policy.reset()
        for _, query, outcome, extra in (x for _, own in waves for x in own if x[0] == run):
            policy.offer(query, outcome.name, **extra)
        assert all(policy.used[own.name] <= own.capacity for own in forecast.outline.resources)
        earned.append(float(policy.reward))
    assert earned == pytest.approx(block.rewards())


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_the_price_file_read_as_the_manual_says(seed):
    forecast, runs = read_instance(rows_of(seed, "sizes")), 200
    lines = list(
        csv.DictReader(
            simulate(forecast, runs=1, policies="bid-price", tolerance="1%").prices().splitlines()
        )
    )
    slices = {(line["query"], line["resource"]): int(line["slices"]) for line in lines}
    keys = ("query", "slice", "resource", "capacity_left", "size")
    least = {tuple(line[key] for key in keys): float(line["least_reward"]) for line in lines}
    work = ForecastBuilder(forecast, Settings(), Fraction(1, 100))
    block, earned = work.build("bid-price").player.start(runs), np.zeros(runs)
    lefts = [dict(forecast.outline.resources) for _ in range(runs)]
    for wave, own in requests(forecast, work, runs):
        block.serve(wave)
        for run, query, outcome, extra in own:
            ((j, reward, size),) = outcome.options
            name, paid = forecast.outline.resources[j].name, extra["reward"] or float(reward)
            part = 1 + int((extra["time"] or 0) * slices[query, name])
            if paid >= least.get(
                (query, str(part), name, str(lefts[run][name]), str(size)), math.inf
            ):
                lefts[run][name] -= size
                earned[run] += paid
    assert earned == pytest.approx(block.rewards())


def test_the_object_keeps_protection_levels_and_names_a_mistake():
    seats = RoutedPolicy(read_instance(certify.example_path("fares")), "bid-price")
    assert sum(bool(seats.offer("saver")) for _ in range(100)) == 200 - 169
    assert pickle.loads(pickle.dumps(seats)).offer("advance")
    policy = RoutedPolicy(read_instance([{"demand": 3, "reward": "uniform(0, 1)"}], 1), "bid-price")
    assert policy.offer(1, time=0.5, reward=0.01) is None
    mistakes = {
        "give the time": {"reward": 1},
        "give the one": {"time": 1},
        "has passed": {"time": 0.2, "reward": 1},
    }
    for words, extra in mistakes.items():
        with pytest.raises(InputError, match=words):
            policy.offer(1, **extra)
    assert policy.offer(1, time=1, reward=0.9) == "resource"
    assert policy.reward == Fraction(9, 10)


def test_the_seed_fixes_the_result_on_any_executor():
    rows = rows_of(3, "units")
    with ThreadPoolExecutor(2) as pool:
        assert (
            simulate(rows, runs=9000, executor=pool).policies == simulate(rows, runs=9000).policies
        )


def test_what_does_not_apply_is_refused():
    mingled = [{"demand": 3, "reward": "uniform(0, 1)"}]
    with pytest.raises(InputError, match="optimal does not apply"):
        simulate(mingled, capacity=1, policies="optimal")
    with pytest.raises(InputError, match="prophet does not apply"):
        simulate(rows_of(3, "sizes"), policies="prophet")
    with pytest.raises(InputError, match="total demand"):
        simulate([{"demand": "1e9", "reward": 1}], capacity=1)
