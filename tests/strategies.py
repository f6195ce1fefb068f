"""Random inputs that are rich in edge cases."""

from fractions import Fraction

from hypothesis import strategies as st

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
