"""What an instance is worth, by trying everything. Nothing here shares code with the product."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import prod


def paths(instance):
    """Yield each realisation as its chance and its (query, outcome) pairs."""
    sides = [
        [*((o.probability, (q, o)) for o in q.outcomes), (1 - sum(o[1] for o in q.outcomes), None)]
        for q in instance.queries
    ]
    for path in product(*sides):
        if chance := prod(p for p, _ in path):
            yield chance, [pair for _, pair in path if pair]


def best_choice(instance, outcomes):
    best = 0
    for taken in product(*([None, *outcome.options] for outcome in outcomes)):
        options = [option for option in taken if option]
        if all(
            sum(option.size for option in options if option.resource == j) <= capacity
            for j, (_, capacity) in enumerate(instance.resources)
        ):
            best = max(best, sum(option.reward for option in options))
    return best


def prophet(instance):
    return sum(p * best_choice(instance, [o for _, o in path]) for p, path in paths(instance))


def online(instance):
    @cache
    def value(t, rooms):
        if t == len(instance.queries):
            return Fraction(0)
        total = skip = value(t + 1, rooms)
        for _, chance, options in instance.queries[t].outcomes:
            takes = [
                reward + value(t + 1, (*rooms[:j], rooms[j] - size, *rooms[j + 1 :]))
                for j, reward, size in options
                if size <= rooms[j]
            ]
            total += chance * (max([skip, *takes]) - skip)
        return total

    return value(0, tuple(resource.capacity for resource in instance.resources))
