"""A policy in its user's terms: protection levels for fare classes, and otherwise thresholds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from certify.arithmetic.enclosure import Enclosure, places_for, round_down
from certify.arithmetic.text import exact_text
from certify.model.instance import Instance
from certify.output.blocks import Block, Table, abridged, shown_rows

USUAL_LINES = 10_000

_TOO_LONG = "The policy has too many prices to list; simulate --prices writes those of bid-price."


class PriceLine(NamedTuple):
    """The least reward worth accepting, in one state.

    Attributes:
        query: The query or period.
        slice: The part of the period in which the line holds, from 1.
        slices: How many equal parts the period has. A query has one.
        resource: The resource.
        capacity_left: What is left of it.
        size: The size of the option.
        least_reward: The option is taken if it pays at least this.
    """

    query: str
    slice: int
    slices: int
    resource: str
    capacity_left: Fraction
    size: Fraction
    least_reward: Fraction


class Protection(NamedTuple):
    """When to close one fare class.

    Attributes:
        query: The class's period.
        outcome: The class's name.
        reward: Its fare.
        protect: It is served while there is room for more bookings than this.
    """

    query: str
    outcome: str
    reward: Fraction
    protect: int


def _texts(line: PriceLine | Protection) -> dict[str, Any]:
    return {k: exact_text(v) if isinstance(v, Fraction) else v for k, v in line._asdict().items()}


def price_rows(lines: Iterable[PriceLine]) -> Iterator[Sequence[str]]:
    """Yield the header and the rows of a forecast's price file."""
    yield PriceLine._fields
    yield from (list(map(str, _texts(line).values())) for line in lines)


def has_alternatives(instance: Instance) -> bool:
    """Whether any outcome has several options."""
    return any(len(outcome.options) > 1 for outcome in instance.outcomes)


def _rounded_down(reward: Fraction) -> str:
    return exact_text(round_down(reward, places_for(reward, 6)))


class Baseline(NamedTuple):
    """The protection levels of EMSR-b, the industry's heuristic, for comparison.

    Attributes:
        protection_levels: Each class's `Protection`.
        earns: Certified bounds on what those levels earn in expectation.
    """

    protection_levels: tuple[Protection, ...]
    earns: Enclosure


@dataclass(frozen=True)
class StatedClasses:
    """Protection levels, which count bookings of one `size`."""

    levels: tuple[Protection, ...]
    size: Fraction
    baseline: Baseline | None
    curves: tuple[tuple[tuple[int, float], ...], ...]  # the first classes' prices, by seats left

    @property
    def names(self) -> list[str]:
        """What each class is called: its period, its outcome, or both if both tell something."""
        periods, outcomes = [p.query for p in self.levels], [p.outcome for p in self.levels]
        if set(outcomes) == {"1"}:
            return periods
        if len(set(outcomes)) == len(outcomes) and all(map(str.isdecimal, periods)):
            return outcomes
        return [f"{period}: {outcome}" for period, outcome in zip(periods, outcomes, strict=True)]

    def table(self, shown: Sequence[int]) -> Table:
        """Return the rows at these places."""
        columns = {
            "class": self.names,
            "fare": [exact_text(level.reward) for level in self.levels],
            "protection level": [str(level.protect) for level in self.levels],
        }
        if self.size != 1:
            columns["capacity protected"] = [exact_text(p.protect * self.size) for p in self.levels]
        if self.baseline:
            columns["EMSR-b's level"] = [str(p.protect) for p in self.baseline.protection_levels]
        rows = [[column[i] for column in columns.values()] for i in shown]
        return abridged(Table(list(columns), rows, 1), len(self.levels))

    def rule(self) -> str:
        """Return how to use the levels."""
        opening = "The classes book from the top down. "
        if self.size == 1:
            return f"{opening}Serve a class while more whole units are left than its level."
        return (
            f"{opening}A level counts bookings, each of size {exact_text(self.size)}. Serve a "
            "class if at least its protected capacity is left after the booking."
        )

    def comparison(self, floor: Fraction) -> list[Block]:
        """Return what EMSR-b earns, beside the `floor` of the levels."""
        if self.baseline is None:
            return []
        earns = self.baseline.earns
        opening = "EMSR-b is the industry's heuristic, and is shown only as a baseline."
        if self.baseline.protection_levels == self.levels:
            return [f"{opening} Here it gives the same levels."]
        share = float(max(floor - earns.upper, Fraction(0)) / (floor or 1))
        gain = f"about {100 * share:.2g}% less" if share >= 1e-8 else "almost the same"
        bounds = earns.rounded(places_for(earns.upper, 6))
        return [f"{opening} Its levels earn an amount in {bounds}, which is {gain}."]


@dataclass(frozen=True)
class StatedPolicy:
    """A policy that is proved to earn `floor`. One with too many prices has no `thresholds`."""

    floor: Fraction = Fraction(0)
    thresholds: tuple[PriceLine, ...] | None = None
    classes: StatedClasses | None = None
    has_choice: bool = False  # whether an outcome has several options
    is_long: bool = False
    in_full: bool = False  # whether a table for people shows every line

    def _shown(self, count: int) -> Sequence[int]:
        return range(count) if self.in_full else shown_rows(count)

    def _prices(self, lines: tuple[PriceLine, ...]) -> tuple[Table, str]:
        shown = [lines[i] for i in self._shown(len(lines))]
        columns = {
            "query": [line.query for line in shown],
            "slice": [f"{line.slice} of {line.slices}" for line in shown],
            "resource": [line.resource for line in shown],
            "size": [exact_text(line.size) for line in shown],
            "capacity left": [exact_text(line.capacity_left) for line in shown],
            "least reward": [exact_text(line.least_reward) for line in shown],
        }
        if all(line.slices == 1 for line in lines):
            del columns["slice"]
        if all(line.resource == lines[0].resource for line in lines):
            del columns["resource"]
        if all(line.size == 1 for line in lines):
            del columns["size"]
        table = Table(list(columns), list(zip(*columns.values(), strict=True)), 1)
        rule = (
            "Accept an offer that has a line, pays something, and pays at least the least reward."
        )
        if self.has_choice:
            rule += " Of several options, take the first that exceeds it most."
        if "slice" in columns:
            rule += " The slices of a period are equally long."
        return abridged(table, len(lines)), rule

    def blocks(self) -> list[Block]:
        """Return the policy for people."""
        if self.classes:
            count = len(self.classes.levels)
            table, rule = self.classes.table(self._shown(count)), self.classes.rule()
            rule += " Of several options, take the first of the best paid." * self.has_choice
        elif self.thresholds:
            count, (table, rule) = len(self.thresholds), self._prices(self.thresholds)
        else:
            return [_TOO_LONG] if self.is_long else []
        floor = _rounded_down(self.floor)
        blocks: list[Block] = [
            table,
            f"{rule} This policy is proved to earn at least {floor} in expectation.",
        ]
        if (shown := len(self._shown(count))) < count:
            blocks.append(
                f"The table shows {shown} of {count:,} lines. To get them all, give --format json, "
                "or use value --decisions or simulate --prices FILE."
            )
        return blocks + (self.classes.comparison(self.floor) if self.classes else [])

    def to_json(self) -> dict[str, Any]:
        """Return the keys `protection_levels`, `booking_size`, `emsr_b` and `thresholds`."""
        classes = self.classes
        baseline = classes and classes.baseline
        return {
            "protection_levels": classes and list(map(_texts, classes.levels)),
            "thresholds": self.thresholds and list(map(_texts, self.thresholds)),
            "booking_size": classes and exact_text(classes.size),
            "emsr_b": baseline
            and {
                "protection_levels": list(map(_texts, baseline.protection_levels)),
                "earns": baseline.earns.rounded(places_for(baseline.earns.upper, 10)).to_json(),
            },
        }


class WithPolicy:
    """A result that may state a policy."""

    _policy: StatedPolicy

    @property
    def protection_levels(self) -> tuple[Protection, ...] | None:
        """Each class's `Protection`, for fare classes that arrive in turn, or None."""
        return self._policy.classes.levels if self._policy.classes else None

    @property
    def emsr_b(self) -> Baseline | None:
        """The `Baseline` for those classes, if there are at most 200 of them, or None."""
        return self._policy.classes.baseline if self._policy.classes else None

    @property
    def thresholds(self) -> tuple[PriceLine, ...] | None:
        """Each `PriceLine` for a forecast or a table with repeats, if they are few, or None."""
        return self._policy.thresholds
