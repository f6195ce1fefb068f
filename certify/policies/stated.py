"""A policy in its user's terms: protection levels for fare classes, and otherwise thresholds."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from certify.arithmetic.enclosure import places_for, round_down
from certify.arithmetic.text import exact_text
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
        protect: It is served while more units than this are left for the later classes.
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


@dataclass(frozen=True)
class StatedPolicy:
    """A policy that is proved to earn `floor`. One with too many prices has no `thresholds`."""

    floor: Fraction = Fraction(0)
    protection_levels: tuple[Protection, ...] | None = None
    thresholds: tuple[PriceLine, ...] | None = None
    is_long: bool = False
    in_full: bool = False

    def _levels(self, levels: tuple[Protection, ...]) -> list[Block]:
        shown = [
            levels[i] for i in (range(len(levels)) if self.in_full else shown_rows(len(levels)))
        ]
        rows = [[p.query, p.outcome, exact_text(p.reward), str(p.protect)] for p in shown]
        table = abridged(
            Table(["period", "class", "fare", "protection level"], rows, 2), len(levels)
        )
        if all(p.outcome == "1" for p in levels):
            table = Table(
                ["class", *table.header[2:]], [[row[0], *row[2:]] for row in table.rows], 1
            )
        return [
            table,
            "Serve a class while more units are left than its level protects for later classes.",
        ]

    def _prices(self, lines: tuple[PriceLine, ...]) -> list[Block]:
        shown = [lines[i] for i in (range(len(lines)) if self.in_full else shown_rows(len(lines)))]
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
        choice = " Of several options, take the first that exceeds it most." * ("size" in columns)
        timed = " The slices of a period are equally long." * ("slice" in columns)
        return [
            abridged(table, len(lines)),
            f"Accept an offer that pays something, and at least the least reward.{choice}{timed}",
        ]

    def blocks(self) -> list[Block]:
        """Return the policy for people."""
        if self.protection_levels:
            table, rule = self._levels(self.protection_levels)
        elif self.thresholds:
            table, rule = self._prices(self.thresholds)
        else:
            return [_TOO_LONG] if self.is_long else []
        floor = exact_text(round_down(self.floor, places_for(self.floor, 6)))
        return [table, f"{rule} This policy is proved to earn at least {floor} in expectation."]

    def to_json(self) -> dict[str, Any]:
        """Return the keys `protection_levels` and `thresholds`."""
        return {
            key: None if lines is None else list(map(_texts, lines))
            for key, lines in (
                ("protection_levels", self.protection_levels),
                ("thresholds", self.thresholds),
            )
        }


class WithPolicy:
    """A result that may state a policy."""

    _policy: StatedPolicy

    @property
    def protection_levels(self) -> tuple[Protection, ...] | None:
        """Each class's `Protection`, for fare classes that arrive in turn, or None."""
        return self._policy.protection_levels

    @property
    def thresholds(self) -> tuple[PriceLine, ...] | None:
        """Each `PriceLine` for a forecast or a table with repeats, if they are few, or None."""
        return self._policy.thresholds
