"""Each lemma of docs/mathematics/prophet-ratio.md, on seeded cases in exact arithmetic."""

import random
from fractions import Fraction
from functools import cache, reduce
from itertools import count, pairwise, product

import pytest

from certify import prophet_ratio

SEEDS = range(25)


def chance(rng):
    return Fraction(rng.randint(0, 6), 6)


def shifted(p, u):
    return tuple((1 - p) * here + p * below for below, here in pairwise((0, *u)))


def law(k, coins):
    return reduce(lambda u, p: shifted(p, u), coins, (Fraction(1),) * k)


def paired(u, g):
    return sum(weight * (g(x) - g(x + 1)) for x, weight in enumerate(u))


def is_under(u, distribution):
    ratios = [a / b for a, b in zip(u, distribution, strict=True) if b]
    is_dominated = all(0 <= a <= b for a, b in zip(u, distribution, strict=True))
    return is_dominated and ratios == sorted(ratios)


def drawn_under(rng, distribution):
    ratios = sorted(chance(rng) for _ in distribution)
    return tuple(a * b for a, b in zip(ratios, distribution, strict=True))


@cache
def two_walkers(k, h, barrier, x, y):
    if not barrier:
        return 0
    if x < barrier[0]:
        return int(y < k)
    coin = [(0, 1 - h), (1, h)]
    return sum(
        p * q * two_walkers(k, h, barrier[1:], x + a, y + b)
        for (a, p), (b, q) in product(coin, coin)
    )


def stopped(h, barrier, x, distribution):
    return paired(distribution, lambda y: two_walkers(len(distribution), h, barrier, x, y))


class Game:
    """The game of stopping, with a price c just above the reciprocal of the ratio."""

    def __init__(self, k, h):
        self.k, self.h, self.c = k, h, 1 / prophet_ratio(k, 3).lower
        self.n = next(n for n in count(1) if 2**k * (1 - h / 2) ** (n - 1) <= self.c)
        self.error = 2 * (self.c + 1) * k * self.n * h**2
        self.cost = cache(self._cost)

    def _cost(self, x, distribution, steps=None):
        steps = self.n if steps is None else steps
        if steps == 0:
            return self.c * self.k
        later = shifted(self.h, distribution)
        stay, rise = (self.cost(min(y, self.k + 1), later, steps - 1) for y in (x, x + 1))
        return min(self.c * x + sum(distribution), (1 - self.h) * stay + self.h * rise)

    def rise(self, x, distribution):
        return self.cost(x + 1, distribution) - self.cost(x, distribution)

    def barrier(self, distribution):
        levels = []
        for steps in range(self.n, 0, -1):
            stops = [
                self.cost(x, distribution, steps) == self.c * x + sum(distribution)
                for x in range(self.k)
            ]
            assert stops == sorted(stops, reverse=True)
            levels.append(sum(stops))
            distribution = shifted(self.h, distribution)
        return tuple(levels)


def online(k, queries):
    values = [Fraction(0)] * (k + 1)
    for query in reversed(queries):
        values[1:] = [
            more + sum(p * max(0, reward + less - more) for p, reward in query)
            for less, more in pairwise(values)
        ]
    return values


def shortfall(k, queries, least):
    return tuple(max(0, least - (more - less)) for less, more in pairwise(online(k, queries)))


def chances(queries):
    return [sum(p for p, _ in query) for query in queries]


def prophet_with_copies(k, queries, least):
    """Return the mean of the best k among the outcomes and k sure copies of `least`."""
    total = 0
    for path in product(*([*query, (1 - sum(p for p, _ in query), 0)] for query in queries)):
        best = sorted([reward for _, reward in path] + [least] * k)[-k:]
        total += reduce(lambda a, outcome: a * outcome[0], path, 1) * sum(best)
    return total


def drawn_queries(rng, least, largest_chance):
    def outcome():
        return largest_chance * chance(rng), least + (1 - least) * chance(rng)

    return [[outcome() for _ in range(rng.randint(0, 2))] for _ in range(rng.randint(1, 4))]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_coin_keeps_a_sequence_under_its_law(seed):
    rng = random.Random(seed)
    distribution, p = law(4, [chance(rng) for _ in range(3)]), chance(rng)
    assert is_under(shifted(p, drawn_under(rng, distribution)), shifted(p, distribution))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sure_step_does_more_harm_to_the_first_walker(seed):
    rng = random.Random(seed)
    k, h = rng.randint(1, 4), Fraction(rng.randint(1, 4), 4)
    barrier = tuple(rng.randint(0, k) for _ in range(5))
    distribution = law(k, [chance(rng) for _ in range(3)])
    u = drawn_under(rng, distribution)
    first = paired(shifted(1, u), lambda x: stopped(h, barrier, x, distribution))
    assert first <= paired(u, lambda x: stopped(h, barrier, x, shifted(1, distribution)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_game_is_concave_and_its_barrier_bounds_its_changes(seed):
    rng = random.Random(seed)
    game = Game(rng.randint(1, 3), Fraction(1, rng.choice([2, 5, 10])))
    others, p, q = law(game.k, [chance(rng) for _ in range(2)]), chance(rng), chance(rng)
    distribution = shifted(q, others)
    barrier = game.barrier(distribution)
    rises = [game.c, *(game.rise(x, distribution) for x in range(game.k)), 0]
    assert rises == sorted(rises, reverse=True)
    assert game.cost(game.k, distribution) == game.c * game.k
    for x in range(game.k):
        assert game.cost(x, distribution) == game.cost(x, distribution, game.n + 1)
        change = game.cost(x, shifted(p, others)) - game.cost(x, distribution)
        assert change <= (q - p) * stopped(game.h, barrier, x, others)
        assert game.rise(x, distribution) >= stopped(game.h, barrier, x, distribution) - game.h


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_game_costs_about_k_from_the_start(k):
    game = Game(k, Fraction(1, 40))
    assert game.cost(0, law(k, [])) >= k - min(game.error, game.h)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_more_outcome_raises_the_values_by_a_sequence_under_the_law(seed):
    rng = random.Random(seed)
    k, least, delta = rng.randint(1, 4), Fraction(rng.randint(1, 5), 6), Fraction(1, 5)
    queries = drawn_queries(rng, least, Fraction(2, 5))
    place = rng.randrange(len(queries))
    before, query, after = queries[:place], queries[place], queries[place + 1 :]
    old, new = online(k, queries), online(k, [*before, [*query, (delta, least)], *after])
    u = reduce(lambda u, p: shifted(p, u), chances(before), shortfall(k, after, least))
    w = shortfall(k, queries, least)
    assert is_under(w, law(k, chances(queries)))
    assert is_under(u, law(k, chances(before + after)))
    for x, bound in enumerate(shifted(*chances([query]), u)):
        assert w[x] <= bound
        assert new[x + 1] - new[x] >= old[x + 1] - old[x]
        assert new[x + 1] >= old[x + 1] + delta * u[x]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_potential_pays_for_the_prophet(seed):
    rng = random.Random(seed)
    game, least = Game(rng.randint(1, 3), Fraction(1, 10)), chance(rng)
    k, queries = game.k, drawn_queries(rng, least, game.h)

    def potential(queries):
        distribution, w = law(k, chances(queries)), shortfall(k, queries, least)
        reserve = sum(w[x] * (game.c - game.rise(x, distribution)) for x in range(k))
        return game.c * online(k, queries)[k] + reserve

    start_error = max(0, k - game.cost(0, law(k, [])))
    allowance = start_error + 2 * game.h * sum(chances(queries))
    assert prophet_with_copies(k, queries, least) <= potential(queries) + allowance
    longer = [[*queries[0], (game.h, least)], *queries[1:]]
    assert potential(longer) >= potential(queries) - 2 * game.h**2
