import copy
import pickle
import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import BestFitMagician, InputError, LoadError, Magician, tight_ratio
from tests.strategies import knapsack_queries, probability_lists


class Coin:
    """A coin that records the probability it is compared with, and then lands as it is told."""

    def __init__(self, heads):
        self.heads, self.chance = heads, None

    def random(self):
        return self

    def __lt__(self, chance):
        self.chance = Fraction(chance)
        return self.heads

    def __ge__(self, chance):
        return not self < chance


def branches(magician, *offer):
    """Each way that an offer can go, as (probability, served, the magician afterwards)."""
    for heads in (True, False):
        after = copy.deepcopy(magician)
        after._coins = coin = Coin(heads)
        served = after.offer(*offer)
        chance = 1 if coin.chance is None else coin.chance
        if weight := chance if heads else 1 - chance:
            yield weight, served, after


def service(magician, queries):
    """Follow every path and coin. A query is a list of (probability, offer), the last for none."""
    paths = [(Fraction(1), magician)]
    for query in queries:
        following, served = [], Counter()
        for weight, state in paths:
            for i, (chance, offer) in enumerate(query):
                for share, taken, after in branches(state, *offer) if chance else ():
                    served[i] += weight * share * taken
                    following.append((weight * chance * share, after))
        paths = following
        yield served, [state for _, state in paths]


@given(probability_lists.map(lambda p: p[:4]), st.integers(1, 3))
def test_the_magician_serves_every_active_query_with_gamma(p, k):
    p = [chance / max(1, sum(p) / k) for chance in p]
    queries = [[(chance, (chance, True)), (1 - chance, (chance, False))] for chance in p]
    for chance, (served, states) in zip(p, service(Magician(k), queries), strict=True):
        assert not chance or abs(served[0] - tight_ratio(k).lower) < 1e-15
        assert served[1] == 0
        assert max(state.used for state in states) <= k


@given(knapsack_queries(longest=3), st.sampled_from([None, Fraction(1, 27720)]))
def test_best_fit_serves_every_size_with_gamma(queries, step):
    queries = [query[: 1 if step else 3] for query in queries]
    offers = [
        [*((p, (q, size)) for p, size in q), (1 - sum(p for p, _ in q), (q, None))] for q in queries
    ]
    magician = BestFitMagician(step=step)
    for query, (served, states) in zip(queries, service(magician, offers), strict=True):
        assert all(
            abs(served[i] - magician.gamma) <= (1e-15 if step else 0) for i in range(len(query))
        )
        assert max(state.used for state in states) <= 1


def test_an_order_that_reacts_to_outcomes_can_starve_a_query():
    first, second, third = [(1, "1/4")], [("1/2", "1/2")], [(1, "1/2")]
    chance = 0
    for weight, served, state in branches(BestFitMagician(), first, "1/4"):
        later = branches(state, third, "1/2") if served else [(1, None, state)]
        chance += weight * sum(
            w * v * taken for w, _, s in later for v, taken, _ in branches(s, second, "1/2")
        )
    assert chance == 0


@pytest.mark.parametrize(
    ("make", "offer"),
    [
        (lambda seed: Magician(10, seed=seed), (0.25, True)),
        (lambda seed: BestFitMagician(100, seed=seed), ([(0.2, 7), (0.1, "10.5")], 7)),
        (lambda seed: BestFitMagician(100, step=1, seed=seed), ([(0.2, 7), (0.1, "10.5")], "10.5")),
    ],
)
def test_seeded_and_resumable(make, offer):
    streams = set()
    for seed in range(8):
        whole, resumed, decisions = make(seed), make(seed), []
        for _ in range(40):
            resumed = pickle.loads(pickle.dumps(resumed))
            decisions.append(whole.offer(*offer))
            assert resumed.offer(*offer) == decisions[-1]
        streams.add(tuple(decisions))
    assert len(streams) > 1


def test_a_broken_promise_raises_and_changes_nothing():
    for magician, fits, breaks in (
        (Magician(1), (0.75, False), (0.26, True)),
        (BestFitMagician(), ((0.75, 1), None), ((0.26, 1), 1)),
        (BestFitMagician(10, step=5), ((1, 1), None), ((0.6, 6), 6)),
    ):
        magician.offer(*fits)
        before = pickle.dumps(magician)
        with pytest.raises(LoadError, match="past the promised"):
            magician.offer(*breaks)
        assert pickle.dumps(magician) == before


def test_a_full_load_of_floats_is_no_broken_promise():
    magician = Magician(5)
    for _ in range(7):
        magician.offer(5 / 7, False)
    assert magician.load > 5


def test_capacity_holds_when_every_unlikely_query_is_active():
    generator = random.Random(0)
    for seed in range(20):
        units, packer = Magician(3, seed=seed), BestFitMagician(0.3, step=0.1, seed=seed)
        sizes = [generator.choice([0.1, 0.2]) for _ in range(100)]
        assert sum(units.offer(0.03, True) for _ in sizes) <= 3
        assert sum(
            Fraction(str(size)) for size in sizes if packer.offer((0.01, size), size)
        ) <= Fraction(3, 10)


def test_a_long_stream_keeps_its_rate():
    magician, law = Magician(200), [1.0] + [0.0] * 200
    for _ in range(2000):
        level, tie = magician._law.level, magician._law.tie
        served = [m * (1 if used < level else tie * (used == level)) for used, m in enumerate(law)]
        assert sum(served) == pytest.approx(magician.gamma, abs=1e-12)
        law = [
            m + 0.1 * (into - out) for m, out, into in zip(law, served, [0, *served], strict=False)
        ]
        magician.offer(0.1, False)


@pytest.mark.parametrize(
    "call",
    [
        lambda: Magician(0),
        lambda: Magician(2, seed=-1),
        lambda: Magician(2).offer(1.5, True),
        lambda: Magician(2).offer(0, True),
        lambda: Magician(2).offer(0.5, "no"),
        lambda: BestFitMagician(0),
        lambda: BestFitMagician(1, step=2),
        lambda: BestFitMagician().offer((0.5, 0.5), 0.25),
        lambda: BestFitMagician().offer((0.5, 2), 2),
    ],
)
def test_bad_input(call):
    with pytest.raises(InputError):
        call()
