"""A forecast's bounds hold the true value, are as close as was asked, and are proved again."""

import copy
import math
import pickle
import random
from fractions import Fraction

import pytest
from scipy import stats

import certify
from certify import InputError, ProofError, check_certificate, example_path, value
from certify.check.forecast.finite import Discretisation
from certify.check.forecast.values import prophet_between
from tests import forecast_inputs as reference
from tests.forecast_inputs import holds, random_rows
from tests.tools import table


def draws(reward, count):
    return [{"probability": 1, "reward": reward, "repeat": count}]


def test_three_rolls_of_a_die():
    found = value(example_path("die"))
    assert (found.online, found.prophet) == (Fraction(14, 3), Fraction(119, 24))
    assert [(line.query, line.least_reward) for line in found.thresholds] == [
        ("roll#1", 4.25),
        ("roll#2", 3.5),
        ("roll#3", 0),
    ]


def test_three_uniform_draws():
    found = value(draws("uniform(0, 1)", 3), capacity=1)
    for bounds, true in (
        (found.online, 89 / 128),
        (found.prophet, 3 / 4),
        (found.relaxation, 5 / 6),
    ):
        assert holds(bounds, true, "1e-5")
    assert [line.least_reward for line in found.thresholds] == [0.625, 0.5, 0]


def test_many_exponential_draws():
    found = value(draws("exponential(2)", 1000), capacity=1, tolerance="1e-6")
    assert holds(found.prophet, 2 * sum(1 / n for n in range(1, 1001)), "1e-6")
    assert holds(found.relaxation, 2 * (1 + math.log(1000)), "1e-6")


def test_a_repeated_period_is_one_of_the_whole_demand():
    row = {"demand": 2, "reward": "uniform(0, 1)", "capacity": 3}
    whole, thrice = value([row | {"demand": 6}]), value([row | {"repeat": 3}])
    assert (thrice.relaxation, thrice.prophet) == (whole.relaxation, whole.prophet)
    assert thrice.online.lower <= whole.online.upper <= thrice.online.upper * Fraction(101, 100)


def test_fare_classes(cli):
    found = value(example_path("fares"), tolerance="1e-9")
    assert round(float(found.online.lower), 6) == round(float(found.online.upper), 6) == 8159.135882
    assert [level.protect for level in found.protection_levels] == [169, 101, 54, 14, 0]
    assert pickle.loads(pickle.dumps(found)) == found
    printed = cli("value", "--example", "fares", "--format", "json").json
    assert printed["protection_levels"][3] == {
        "query": "flexible",
        "outcome": "1",
        "reward": "60",
        "protect": 14,
    }


@pytest.mark.parametrize("seed", range(6))
def test_fare_classes_in_any_order(seed):
    generator = random.Random(seed)
    rows = [
        {"query": t, "outcome": 0, "demand": generator.randint(1, 60) / 10, "resource": "a"}
        | {"reward": str(generator.randint(1, 9)), "size": 1 + seed % 2, "capacity": 7}
        for t in range(4)
    ]
    assert holds(value(rows, tolerance="1e-9").online, reference.online(rows), "1e-9")


def test_a_stadium_has_protection_levels():
    found = value(table((20, 30_000), (50, 5000), header="reward,demand"), capacity=20_000)
    assert found.protection_levels[0].protect == stats.poisson.ppf(1 - 20 / 50, 5000)


def test_equal_fares_with_ample_demand_protect_nothing():
    found = value([{"demand": 300, "reward": "1/3", "repeat": 4}], capacity=50)
    assert [level.protect for level in found.protection_levels] == [0] * 4


@pytest.mark.parametrize("seed", range(12))
def test_one_size(seed):
    rows, tolerance = random_rows(seed), "1e-2" if seed % 2 else "1e-5"
    rows[0]["reward"] = "uniform(1, 2)"  # so that no table is finite
    found = value(rows)
    assert holds(found.online, reference.online(rows), tolerance)
    assert holds(found.relaxation, reference.relaxation(rows), tolerance)
    assert holds(found.prophet, prophet := reference.prophet(rows), tolerance)
    assert holds(
        prophet_between(certify.read_instance(rows), Discretisation(Fraction(1, 50), 20)),
        prophet,
        "0.05",
    )
    document = found.certificate.to_json()
    assert check_certificate(document) == check_certificate(document, "mpmath")


@pytest.mark.parametrize("seed", range(20, 28))
def test_sizes_and_a_choice_of_resource(seed):
    rows = random_rows(seed, sizes=(0, 1, 2), resources="ab", choice=True)
    rows[-1:] = [rows[-1], rows[-1] | {"query": 9, "reward": "exponential(1)"}]
    found = value(rows, tolerance="0.3")
    assert holds(found.online, true := reference.online(rows), "0.3")
    assert found.relaxation.upper >= true
    assert true <= found.prophet.upper and found.prophet.lower <= found.relaxation.upper
    assert found.prophet.width <= Fraction(3, 10) * found.prophet.lower
    assert check_certificate(found.certificate.to_json())


def test_a_tighter_tolerance_for_mingled_streams():
    rows = table(
        (0, 0, 2, "1", "a", 1, 2),
        (0, 1, 1, "uniform(0, 3)", "a", 1, 2),
        header="query,outcome,demand,reward,resource,size,capacity",
    )
    assert holds(value(rows, tolerance="1e-4").online, reference.online(rows), "1e-4")
    refused = value(rows, tolerance="1e-12")
    assert refused.online is None
    assert "past the limit" in refused.reasons["online"]


def test_a_prophet_with_two_sizes():
    found = value(table((1, 1, 1), ("0.5", 3, 2), header="demand,reward,size"), capacity=2)
    small = 2 - 3 / math.e
    assert holds(found.prophet, true := 3 - math.exp(-0.5) * (3 - small), "1e-9")
    with_choice = table(
        (1, 1, 1, 1, 1),
        (1, 1, 1, 1, 2),
        (1, 2, "0.5", 3, 2),
        header="query,outcome,demand,reward,size",
    )
    assert holds(value(with_choice, capacity=2).prophet, true, "0.01")


@pytest.mark.parametrize(
    ("demand", "capacity", "true"), [("1e9", 200, 200), (40, "1e9", 40), ("1e-30", 1, 1e-30)]
)
def test_the_cost_follows_the_mathematics(demand, capacity, true):
    found = value([{"demand": demand, "reward": 1}], capacity=capacity)
    assert all(
        holds(bounds, true, "0.01") for bounds in (found.online, found.relaxation, found.prophet)
    )


def test_a_forecast_that_earns_nothing():
    found = value([{"demand": 0, "reward": "uniform(0, 1)"}], capacity=1)
    assert (found.online.upper, found.prophet.upper, found.online_over_prophet) == (0, 0, None)
    assert check_certificate(found.certificate.to_json())


def _outcome(document):
    return document["queries"][0]["outcomes"][0]


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d.update(online=d["online"]["upper"]),
        lambda d: d.update(online=d["online"]["lower"]),
        lambda d: d.update(span="100"),
        lambda d: d.update(span="0"),
        lambda d: d.update(levels=[[]]),
        lambda d: d.update(levels=[["-1"]]),
        lambda d: d.update(levels=None),
        lambda d: d.update(routing=[["1"]]),
        lambda d: d.update(prices=["0"]),
        lambda d: _outcome(d).update(demand="3.3"),
        lambda d: _outcome(d).update(demand="-3"),
        lambda d: _outcome(d)["law"].update(parameters=["0.4", "0.6"]),
        lambda d: _outcome(d)["law"].update(parameters=["0", "2"]),
        lambda d: _outcome(d)["law"].update(name="normal"),
    ],
)
def test_a_changed_certificate_fails(change):
    document = value([{"demand": 3, "reward": "uniform(0, 1)"}], capacity=1).certificate.to_json()
    changed = copy.deepcopy(document)
    change(changed)
    assert check_certificate(document)
    with pytest.raises((ProofError, InputError)):
        check_certificate(changed)
