"""The remarks that the policies withstand an adaptive order of queries.

The adversary here sees only whether the first query was active, as the paper's does.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.arithmetic.text import approximate_text
from certify.check.certificate import require
from certify.check.knapsack.best_fit import ExactLaw
from certify.kunit.lp.solve import magician_solution
from certify.ledger.claim import Claim, Erratum, step
from certify.ledger.run import Run


class Arrival(NamedTuple):
    """A query of the witness. Its size is in whole steps."""

    name: str
    chance: Fraction
    size: int


_HALF, _ONE = Fraction(1, 2), Fraction(1)
KNAPSACK = Arrival("A", _HALF, 1), Arrival("B", _ONE, 2), Arrival("C", _HALF, 2)  # in quarters
TWO_UNITS = Arrival("A", _HALF, 1), Arrival("B", _HALF, 1), Arrival("C", _ONE, 1)

# For queries in the order in which they came, each one's chance of service at each utilisation.
_Rules = Callable[[Sequence[Arrival], Fraction], Iterator[list[Fraction]]]


def best_fit_rules(order: Sequence[Arrival], gamma: Fraction) -> Iterator[list[Fraction]]:
    """Build Algorithm 2's thresholds on the fly, for a capacity of 4."""
    law = ExactLaw(4)
    for _, chance, size in order:
        ((edge, tie, _),) = law.step([size], [chance], gamma)
        yield [tie if used == edge else Fraction(edge < used <= 4 - size) for used in range(5)]


def magician_rules(order: Sequence[Arrival], theta: Fraction) -> Iterator[list[Fraction]]:
    """Build Algorithm 1's rules on the fly, for two units."""
    solution = magician_solution([arrival.chance for arrival in order], 2, theta)
    for level, tie in map(solution.rule, range(1, len(order) + 1)):
        yield [tie if used == level else Fraction(used < level) for used in range(3)]


def service(
    arrivals: Sequence[Arrival], rules: _Rules, ratio: Fraction, *, reacts: bool = True
) -> dict[str, Fraction]:
    """Return each query's chance of service when active. If A is not active, C comes before B."""
    a, b, c = arrivals
    served: dict[str, Fraction] = defaultdict(Fraction)
    for is_active, weight in ((True, a.chance), (False, 1 - a.chance)):
        order = (a, b, c) if is_active or not reacts else (a, c, b)
        law = defaultdict(Fraction, {0: weight})
        for (name, chance, size), rule in zip(order, rules(order, ratio), strict=True):
            comes = Fraction(is_active) if name == a.name else chance
            for used, taken in [(x, mass * rule[x]) for x, mass in law.items() if mass and rule[x]]:
                served[name] += taken
                law[used] -= comes * taken
                law[used + size] += comes * taken
    return served


_GAMMA, _THETA = Fraction(3, 10), Fraction(3, 5)


def _fair_when_fixed(_: Run) -> str:
    for arrivals, rules, ratio in (
        (KNAPSACK, best_fit_rules, _GAMMA),
        (TWO_UNITS, magician_rules, _THETA),
    ):
        fixed = service(arrivals, rules, ratio, reacts=False)
        require(set(fixed.values()) == {ratio}, "a witness fails in a fixed order too")
    return "In a fixed order, each query of both witnesses is served with just its promised chance."


def _starved(run: Run) -> Erratum:
    packed = service(KNAPSACK, best_fit_rules, _GAMMA)["C"]
    seated = service(TWO_UNITS, magician_rules, _THETA)["B"]
    gamma, theta = run.constants.knapsack.lower, run.ratio(2).lower
    at_gamma = service(KNAPSACK, best_fit_rules, gamma)["C"]
    at_theta = service(TWO_UNITS, magician_rules, theta)["B"]
    short = (
        packed < _GAMMA < gamma
        and seated < _THETA < theta
        and at_gamma < gamma
        and at_theta < theta
    )
    require(short, "the witnesses keep the guarantee")
    return Erratum(
        conclusion_stands=False,
        witness="Send A first. If it is active send B and then C, and otherwise C and then B. On a "
        f"knapsack with γ = {_GAMMA} and (p, d) = A (1/2, 1/4), B (1, 1/2), C (1/2, 1/2), an "
        f"active C is served with probability {packed}. With two units, θ = {_THETA} and p = A "
        f"1/2, B 1/2, C 1, an active B is served with probability {seated}. At the paper's own "
        f"ratios, taken to ten decimals, these are about {approximate_text(at_gamma, 3)} and "
        f"{approximate_text(at_theta, 3)}.",
        correction="The guarantees hold for any order that does not depend on earlier outcomes. "
        "The probabilities still need not be known in advance.",
    )


ADAPTIVE_ORDER = Claim(
    "adaptive-order",
    "Remarks on Algorithms 1 to 3",
    "Thresholds built on the fly keep their guarantee when an adversary, who sees which queries "
    "were active, picks each next query.",
    "Two witnesses of three queries each, in fractions.",
    [
        step(
            "The thresholds assume a law of utilisation that averages over all earlier outcomes. "
            "If the order depends on those outcomes, that law is wrong on each branch."
        ),
        step(
            "For a fixed order it is right, and the guarantees stand.",
            "theorem-2",
            "theorem-3",
            _fair_when_fixed,
        ),
    ],
    basis="instances",
    erratum=_starved,
)
