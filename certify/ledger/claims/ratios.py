"""Claims about the values of γ*_k."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from certify.arithmetic.enclosure import Enclosure, round_down
from certify.arithmetic.text import decimal_text
from certify.check.certificate import require
from certify.check.ratio.earlier_bounds import alaei, correlation_gap
from certify.kunit.ratio.static_threshold import static_threshold
from certify.ledger.claim import Claim, Note, step
from certify.ledger.run import Run

# The paper's Table 1, for k = 1 to 8.
TABLE_1 = {
    "static-threshold": "0.5000 0.5859 0.6309 0.6605 0.6821 0.6989 0.7125 0.7240",
    "tight": "0.5000 0.6148 0.6741 0.7120 0.7389 0.7593 0.7754 0.7887",
    "upper-bound": "0.5000 0.7293 0.7760 0.8046 0.8245 0.8394 0.8510 0.8604",
}


def nearest_decimal(bounds: Enclosure, places: int) -> str:
    """Return the enclosed number rounded to nearest, which both bounds must agree on."""
    half = Fraction(1, 2 * 10**places)
    low, high = (round_down(bound + half, places) for bound in (bounds.lower, bounds.upper))
    require(low == high, "the rounding is undecided")
    return decimal_text(low, places)


def _entries(run: Run) -> list[tuple[str, int, str, Enclosure]]:
    """Return each entry's row, k, printed text and certified value."""
    rows: dict[str, Callable[[int], Enclosure]] = {
        "static-threshold": lambda k: static_threshold(k, 10),
        "tight": lambda k: run.ratio(k).enclosure,
        "upper-bound": lambda k: correlation_gap(k, 10),
    }
    printed = ((name, TABLE_1[name].split()) for name in rows)
    return [
        (name, k, text, rows[name](k)) for name, row in printed for k, text in enumerate(row, 1)
    ]


def _within_a_unit(run: Run) -> str:
    entries, unit = _entries(run), Fraction(1, 10**4)
    for name, k, text, value in entries:
        is_near = value.upper - unit < Fraction(text) < value.lower + unit
        require(is_near, f"the {name} entry for k = {k} is {text}, but the value lies in {value}")
    nearest = sum(nearest_decimal(value, 4) == text for _, _, text, value in entries)
    return (
        f"All {len(entries)} are within 0.0001 of the certified values, and {nearest} are the "
        "nearest."
    )


def _misrounded(run: Run) -> Note:
    wrong = [entry for entry in _entries(run) if nearest_decimal(entry[3], 4) != entry[2]]
    require(len(wrong) == 1, f"{len(wrong)} entries are not the nearest decimals")
    name, k, text, value = wrong[0]
    return Note(
        "rounding",
        f"The {name} ratio for k = {k} lies in {value}, and is printed as {text}.",
        f"That entry is {nearest_decimal(value, 4)}.",
    )


TABLE = Claim(
    "table-1",
    "Table 1",
    "The table gives $γ^*_k$, the earlier guarantee and the upper bound for $k ≤ 8$, each to "
    "within a unit in its fourth decimal.",
    "All 24 entries.",
    [step("Certify each value, and compare.", "enclosure-theorem", _within_a_unit)],
    basis="certificate",
    notes=[_misrounded],
)


def _above_alaei(run: Run) -> str:
    margin = min(run.ratio(k).lower - alaei(k, 10).upper for k in (2, 3))
    require(margin > 0, "γ*_k is not strictly above the bound")
    least = decimal_text(round_down(margin, 4), 4)
    return f"For k = 2 and 3 the certified margin is at least {least}."


BEATS_ALAEI = Claim(
    "beats-alaei",
    "Section 3",
    "For every $k > 1$, $γ^*_k$ is strictly above Alaei's $1 - (k + 3)^{-1/2}$.",
    "Every k > 1.",
    [
        step(
            "For $k ≥ 4$ we have $2k > k + 3$, so the simple bound is already above it.", "every-k"
        ),
        step("For the other two, compare certified values.", "enclosure-theorem", _above_alaei),
    ],
)


def _rising(run: Run) -> str:
    ratios = [run.ratio(k) for k in range(1, run.largest_k + 1)]
    require(all(a.upper < b.lower for a, b in pairwise(ratios)), "two enclosures are out of order")
    return f"For k ≤ {run.largest_k}, it rises strictly: each enclosure lies below the next."


INCREASING_IN_K = Claim(
    "increasing-in-k",
    "Table 1 and Figure 1",
    "$γ^*_k$ never falls as $k$ grows.",
    "Every k. That it rises strictly is certified only for the k that the evidence names.",
    [
        step("This is a theorem that the paper does not have.", "never-falls"),
        step("For strictness, compare certified values.", "enclosure-theorem", _rising),
    ],
)
