from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpz
from hypothesis import given
from hypothesis import strategies as st

from certify import Enclosure, InputError
from certify.arithmetic.exact import exact
from certify.arithmetic.text import decimal_text, exact_text, fraction_text, integer_text


@pytest.mark.parametrize(
    "value",
    ["0.1", ".10", " 1 / 10", "10 %", "1E-1", "+100e-003", 0.1, np.float32(0.1), Decimal("0.1")],
)
def test_numbers_are_read_as_typed(value):
    assert exact(value) == Fraction(1, 10)


@pytest.mark.parametrize(
    "value",
    [
        "",
        ".",
        "e5",
        "nan",
        "inf",
        "1/0",
        "1_0",
        "0x1",
        "١",
        "1e999999999",
        "1e-10001",
        None,
        True,
        float("nan"),
        float("inf"),
        pytest.param("1" * 400_001, id="long"),
    ],
)
def test_non_numbers_are_refused_by_name(value):
    with pytest.raises(InputError, match=r"^entry 3: "):
        exact(value, "entry 3")


@given(st.fractions())
def test_text_round_trips(value):
    assert exact(exact_text(value)) == exact(fraction_text(value)) == value


@pytest.mark.parametrize("number", [7**9000, -(10**5000), 10**5000 + 1], ids=["a", "b", "c"])
def test_numbers_past_4300_digits(number):
    assert integer_text(number) == str(fmpz(number))
    assert exact(f"{integer_text(number)}/3") == Fraction(number, 3)


def test_decimal_text_never_rounds():
    assert decimal_text(Fraction(-1, 8), 4) == "-0.1250"
    with pytest.raises(ValueError, match="more than 2"):
        decimal_text(Fraction(1, 8), 2)


@given(st.fractions(), st.integers(1, 30))
def test_rounding_is_outward_and_tight(value, digits):
    bounds = Enclosure(value, value).rounded(digits)
    assert value in bounds
    assert bounds.width <= Fraction(1, 10**digits)


def test_an_enclosure_across_a_decimal_is_not_settled():
    assert Enclosure(Fraction(4999, 10**4), Fraction(5001, 10**4)).settled(2) is None
