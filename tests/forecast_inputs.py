"""Seeded forecasts of every shape, and their values in floats by independent methods."""

import itertools
import math
import random
import re
from fractions import Fraction

import numpy as np
from scipy import integrate, optimize, stats

REWARDS = ["1", "2.5", "4", "uniform(0, 3)", "uniform(1, 2)", "exponential(1.5)"]


def random_rows(seed, *, sizes=(1,), resources="a", choice=False):
    """Odd seeds give Poisson demand. With `choice`, a fixed reward may use either resource."""
    generator, rows = random.Random(seed), []
    for query, outcome in itertools.product(range(generator.randint(1, 3)), range(2)):
        reward, weight = generator.choice(REWARDS), generator.randint(1, 5) / 10
        chance = {"demand": round(3 * weight, 1)} if seed % 2 else {"probability": weight}
        both = choice and "(" not in reward
        rows += [
            {"query": query, "outcome": outcome, **chance, "reward": reward, "resource": resource}
            | {"size": generator.choice(sizes), "capacity": 2 + (resource == "a")}
            for resource in (resources if both else [generator.choice(resources)])
        ]
    return rows


def law(reward):
    numbers = list(map(float, re.findall(r"[\d.]+", reward)))
    if reward.startswith("uniform"):
        return stats.uniform(numbers[0], numbers[1] - numbers[0])
    return stats.expon(scale=numbers[0]) if reward.startswith("exp") else None


def excess(reward, price):
    """E[(R − price)⁺]"""
    a, *rest = map(float, re.findall(r"[\d.]+", reward))
    if reward.startswith("exp"):
        return a * math.exp(-max(price, 0) / a) - min(price, 0)
    if rest and price > a:
        return max(rest[0] - price, 0) ** 2 / (2 * (rest[0] - a))
    return max((a + (rest or [a])[0]) / 2 - price, 0)


def grouped(rows, key):
    return [list(group) for _, group in itertools.groupby(rows, lambda row: row[key])]


def weight(row):
    return row.get("demand", row.get("probability"))


def online(rows):
    """Bellman's recursion, or for demand its differential equation."""
    names = sorted({row["resource"]: row["capacity"] for row in rows}.items())
    states = list(itertools.product(*(range(capacity + 1) for _, capacity in names)))

    def gain(row, state, table):
        left = tuple(
            x - row["size"] * (n == row["resource"]) for x, (n, _) in zip(state, names, strict=True)
        )
        if min(left) < 0:
            return 0
        return excess(row["reward"], table[states.index(state)] - table[states.index(left)])

    def slope(_, table, query):
        outcomes = grouped(query, "outcome")
        return np.array(
            [
                sum(weight(o[0]) * max(gain(r, s, table) for r in o) for o in outcomes)
                for s in states
            ]
        )

    table = np.zeros(len(states))
    for query in reversed(grouped(rows, "query")):
        if "demand" in query[0]:
            found = integrate.solve_ivp(slope, (0, 1), table, args=(query,), rtol=1e-10, atol=1e-12)
            table = found.y[:, -1]
        else:
            table = table + slope(0, table, query)
    return table[-1]


def relaxation(rows):
    """The least value of the dual, for one resource."""

    def dual(price):
        gains = (weight(row) * excess(row["reward"], price * row["size"]) for row in rows)
        return price * rows[0]["capacity"] + sum(gains)

    inside = optimize.minimize_scalar(dual, bounds=(0, 20), options={"xatol": 1e-12}).fun
    return min(inside, *map(dual, (0, 0.5, 1, 1.25, 2, 2.5, 4)))


def prophet(rows):
    """By quadrature, for one resource and sizes of 1."""
    k, laws = rows[0]["capacity"], {row["reward"]: law(row["reward"]) for row in rows}

    def reach(row, r):
        own = laws[row["reward"]]
        return weight(row) * (own.sf(r) if own else float(row["reward"]) > r)

    def served(r):
        chances = [sum(reach(row, r) for row in query) for query in grouped(rows, "query")]
        if "demand" in rows[0]:
            return stats.poisson.sf(np.arange(k), sum(chances)).sum()
        counts = np.array([1.0])
        for p in chances:
            counts = np.convolve(counts, [1 - p, p])
        return counts @ np.minimum(np.arange(len(counts)), k)

    pieces = itertools.pairwise([0, 1, 2, 2.5, 3, 4, 10, 20, 50])
    return sum(integrate.fixed_quad(np.vectorize(served), a, b, n=14)[0] for a, b in pieces)


def holds(bounds, true, tolerance=None):
    """Whether certified bounds hold a value that is known only in floats."""
    is_close = tolerance is None or bounds.width <= Fraction(tolerance) * bounds.lower
    return is_close and bounds.lower - 1e-8 * true <= true <= bounds.upper + 1e-8 * true
