"""Seeded inputs on which the paper's statements are tried, and tight ones among them."""

import random
from fractions import Fraction

from certify import paper_instance, solve_lp
from certify.check.knapsack.best_fit import exact_steps, largest_scale
from certify.knapsack.inputs import knapsack_input
from certify.ledger.run import random_probabilities


def solution(seed):
    """An optimum for k ≤ 5. About a third have Σp < k."""
    k = 1 + seed % 5
    return solve_lp(random_probabilities(random.Random(seed), k), k)


def _scaled(queries):
    load = max(1, sum(p * size for query in queries for p, size in query))
    return knapsack_input([[(p / load, size) for p, size in query] for query in queries])


def loose_knapsack(seed):
    generator, queries = random.Random(seed), []
    points = generator.choice([10, 12, 25, 40])
    for _ in range(generator.randint(2, 12)):
        largest = generator.choice([points // 5, points // 2 + 1, points])
        weights = [generator.randint(1, 9) for _ in range(generator.randint(1, 3))]
        total = sum(weights) + generator.choice([0, 0, 5, 40])
        queries.append(
            [(Fraction(w, total), Fraction(generator.randint(1, largest), points)) for w in weights]
        )
    return _scaled(queries)


def tight_knapsack(seed):
    """Theorem 4's instance with its sizes and chances shaken."""
    generator = random.Random(seed)
    first, *middle, last = paper_instance("theorem-4", "1/500", generator.randint(8, 30)).queries
    shaken = [
        [
            (
                p * Fraction(generator.randint(10, 13), 10),
                size + Fraction(generator.randint(0, 3), 500),
            )
        ]
        for p, size in middle
    ]
    room = 1 - Fraction(2, 500)
    share = room / sum(p * size for ((p, size),) in shaken)
    return knapsack_input([[first], *([(p * share, size)] for ((p, size),) in shaken), [last]])


def knapsack(seed):
    return tight_knapsack(seed) if seed % 2 else loose_knapsack(seed)


def feasible_sequence(problem, seed):
    """A non-increasing sequence that is feasible, and only just. Half of them are constant."""
    generator = random.Random(seed)
    shape = [Fraction(1 if seed % 4 < 2 else generator.randint(1, 20)) for _ in problem.queries]
    shape.sort(reverse=True)
    scale = largest_scale(exact_steps(problem, shape))
    return [scale * value for value in shape]
