"""Random inputs that are rich in edge cases."""

from fractions import Fraction

from hypothesis import strategies as st

from certify.model.instance import COLUMNS

PAPER = ("magician", "best-fit", "unit-density")

chances = st.one_of(
    st.sampled_from([Fraction(0), Fraction(1), Fraction(1, 2)]),
    st.fractions(0, 1, max_denominator=30),
)
probability_lists = st.lists(chances, min_size=1, max_size=14)
units = st.integers(1, 5)

_sizes = st.one_of(
    st.fractions("1/12", 1, max_denominator=12), st.sampled_from([Fraction(1, 2), Fraction(1)])
)


@st.composite
def knapsack_queries(draw, longest=6, overload=False):
    """Queries of (probability, size) pairs with distinct sizes, of load at most 1 unless asked."""
    queries = []
    for _ in range(draw(st.integers(1, longest))):
        sizes = draw(st.lists(_sizes, min_size=1, max_size=3, unique=True))
        weights = [draw(st.integers(1, 6)) for _ in sizes]
        total = sum(weights) + draw(st.integers(0, 6))
        queries.append([(Fraction(w, total), size) for w, size in zip(weights, sizes, strict=True)])
    load = 1 if overload else max(1, sum(p * size for query in queries for p, size in query))
    return [[(p / load, size) for p, size in query] for query in queries]


@st.composite
def instance_rows(draw, kind, resources=2, longest=4):
    """A tiny instance table. `kind` is the paper's policy that it must fit."""
    capacities = [
        draw(st.integers(1, 2) if kind == "magician" else st.integers(4, 7))
        for _ in range(resources)
    ]
    rows = []
    for query in range(draw(st.integers(1, longest))):
        for outcome in range(draw(st.integers(1, 2))):
            chance = Fraction(draw(st.integers(1, 5)), 10)
            for j in draw(st.lists(st.integers(0, resources - 1), min_size=1, max_size=2)):
                size = 1 if kind == "magician" else draw(st.integers(1, capacities[j]))
                reward = size if kind == "unit-density" else draw(st.integers(0, 9))
                values = (query, f"o{outcome}", chance, f"r{j}", reward, size, capacities[j])
                rows.append(dict(zip(COLUMNS, values, strict=True)))
    return rows
