"""The price file, read by the manual's rule in exact arithmetic, is the policy that was proved."""

import csv
import math
import random
from fractions import Fraction

import pytest

from certify import RoutedPolicy, read_instance, simulate, value
from tests.tools import CASES

HAIRS = [
    0,
    0,
    Fraction(4, 10**17),
    Fraction(1, 3 * 10**13),
    Fraction(9, 10**8),
    -Fraction(1, 10**20),
]


def near_ties(seed):
    """Each outcome has options whose rewards differ by a hair, or not at all."""
    generator, rows = random.Random(seed), []
    kind, capacity = ("probability", "demand")[seed % 3 > 0], (4, 6, 40)[seed % 3]
    for query in range(generator.randint(1, 3)):
        for outcome in range(generator.randint(1, 2)):
            weight = Fraction(generator.randint(1, 5), 10 if kind == "probability" else 2)
            reward = generator.choice([Fraction(3, 10), Fraction(1, 3), Fraction(10**6)])
            rows += [
                {"query": f"q{query}", "outcome": outcome, kind: weight, "capacity": capacity}
                | {
                    "reward": reward + generator.choice(HAIRS),
                    "size": generator.choice([1, 1, 2, capacity]),
                }
                | ({"repeat": 2} if kind == "probability" else {})
                for _ in range(generator.randint(1, 3))
            ]
    return read_instance(rows)


TABLES = [near_ties(seed) for seed in range(30)]
TABLES += [
    read_instance(CASES / "forecasts" / f"{name}.csv")
    for name in ("near-tie", "same-size-tie", "protection-in-minutes")
]


class PriceFile:
    def __init__(self, text):
        lines = list(csv.DictReader(text.splitlines()))
        self.slices = {line["query"]: int(line.get("slices", 1)) for line in lines}
        self.least = {
            (
                line["query"],
                int(line.get("slice", 1)),
                line["capacity_left"],
                Fraction(line["size"]),
            ): Fraction(line["least_reward"])
            for line in lines
        }

    def choice(self, query, part, left, outcome):
        """Take the first option whose reward exceeds its price by most, if any reaches it."""
        gains = []
        for option in (option for option in outcome.options if option.size <= left):
            keys = ((query, part, room, option.size) for room in (str(left), "any"))
            gains += [
                (option.reward - self.least[key], option) for key in keys if key in self.least
            ]
        gain, option = max(gains, key=lambda pair: pair[0], default=(-1, None))
        return option if gain >= 0 else None


def at_most_poisson(mean, count):
    """Return exact lower bounds on the first chances of a Poisson number."""
    terms = [mean**n / math.factorial(n) for n in range(count + 1)]
    total = sum(terms[:-1]) + 2 * terms[-1]  # at least e^mean, as count > 2·mean
    return [Fraction(int(term / total * 10**60), 10**60) for term in terms[:-1]]


def played_mean(given, prices):
    """Return the file's expected reward: exactly for queries, and from below for demand."""
    poisson, instance = getattr(given, "poisson", False), getattr(given, "outline", given)
    ((_, capacity),) = instance.resources
    table = dict.fromkeys(range(int(capacity) + 1), Fraction(0))
    for name, outcomes in reversed(instance.queries):
        mean, slices = sum(o.probability for o in outcomes), prices.slices[name]
        for part in range(slices, 0, -1):
            taken = {
                x: [(o.probability, prices.choice(name, part, x, o)) for o in outcomes]
                for x in table
            }

            def step(later, taken=taken, whole=mean if poisson else 1):
                gains = {
                    x: sum(p * (o.reward + later[x - o.size] - later[x]) for p, o in own if o)
                    for x, own in taken.items()
                }
                return {x: later[x] + Fraction(gains[x]) / whole for x in later}

            if not poisson:
                table = step(table)
                continue
            later, table = table, dict.fromkeys(table, 0)
            for chance in at_most_poisson(mean / slices, 3 * math.ceil(mean / slices) + 45):
                table = {x: table[x] + chance * later[x] for x in table}
                later = {x: Fraction(int(v * 10**70), 10**70) for x, v in step(later).items()}
    return table[capacity]


@pytest.mark.parametrize("given", TABLES[:-1])
def test_the_price_file_reaches_the_floor(given):
    found = simulate(given, policies="bid-price", runs=1)
    mean, floor = played_mean(given, PriceFile(found.prices())), found.policies[0].floor
    assert 0 < floor <= mean + Fraction(1, 10**40) <= floor * (1 + Fraction(1, 10**6))


@pytest.mark.parametrize("given", TABLES)
def test_the_report_the_file_and_the_object_decide_alike(given):
    found, policy = simulate(given, policies="bid-price", runs=1), RoutedPolicy(given, "bid-price")
    prices, generator = PriceFile(found.prices()), random.Random(0)
    assert found.thresholds == value(given).thresholds and len(found.thresholds) >= len(
        prices.least
    )
    for query, part, _, _, left, size, least in found.thresholds:
        assert prices.least.get((query, part, str(left), size), 0) == least
    poisson, instance = getattr(given, "poisson", False), getattr(given, "outline", given)
    ((resource, capacity),) = instance.resources
    for _ in range(30):
        policy.reset()
        for name, outcomes in instance.queries:
            slices = prices.slices[name]
            for time in sorted(
                Fraction(generator.randint(0, 12), 12) for _ in range(1 + 8 * poisson)
            ):
                outcome, left, before = (
                    generator.choice(outcomes),
                    capacity - policy.used[resource],
                    policy.reward,
                )
                option = prices.choice(name, min(int(time * slices) + 1, slices), left, outcome)
                policy.offer(name, outcome.name, time=time if poisson else None)
                taken = policy.reward - before, capacity - policy.used[resource]
                assert taken == ((option.reward, left - option.size) if option else (0, left))


def test_the_simulation_plays_the_near_tie_as_proved():
    (result,) = simulate(TABLES[-3], policies="bid-price", runs=20_000).policies
    assert result.floor > 0.89 and result.mean == pytest.approx(
        float(result.floor), abs=4 * result.stderr
    )


def test_a_drawn_reward_meets_the_price_itself_on_the_lower_instance():
    rows = [
        {"query": 1, "outcome": 1, "p": 1, "reward": "uniform(0, 1)", "resource": "a"},
        {"query": 2, "outcome": 1, "p": 1, "reward": "0.4", "resource": "a"},
        {"query": 2, "outcome": 1, "p": 1, "reward": "0.1", "resource": "b"},
    ]
    forecast = read_instance(rows, 1)
    line = next(
        csv.DictReader(simulate(forecast, policies="bid-price", runs=1).prices().splitlines())
    )
    policy, least = RoutedPolicy(forecast, "bid-price"), Fraction(line["least_reward"])
    for reward, served in ((least, "a"), (least - Fraction(1, 10**30), None), (0, None)):
        policy.reset()
        assert policy.offer(1, reward=reward) == served
