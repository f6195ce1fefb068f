"""Random inputs that are rich in edge cases."""

from fractions import Fraction

from hypothesis import strategies as st

chances = st.one_of(
    st.sampled_from([Fraction(0), Fraction(1), Fraction(1, 2)]),
    st.fractions(0, 1, max_denominator=30),
)
probability_lists = st.lists(chances, min_size=1, max_size=14)
units = st.integers(1, 5)
