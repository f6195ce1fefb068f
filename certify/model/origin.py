"""What was read from a table."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from certify.arithmetic.text import counted, exact_text, short_text
from certify.errors import quoted
from certify.model.laws import Law

_MOST_NAMED = 12  # of the ignored headings
_MOST_LAWS = 4


def _number(value: Fraction) -> str:
    return (
        exact_text(value)
        if 10**12 % value.denominator == 0 and value < 10**15
        else short_text(value)
    )


@dataclass(frozen=True)
class Origin:
    """What was understood of a table, so that its author can see a misreading at a glance.

    Attributes:
        source: The file, or words for any other source, such as "the built-in example seats".
        sheet: The workbook's sheet, or None.
        rows: How many rows were read as data.
        queries: How many queries they make.
        resources: How many resources.
        columns: The table's own heading behind each column that was read.
        ignored: The headings of the other columns that hold anything.
        ranges: The least and the greatest number of each column of numbers, as they were read.
        laws: The distinct laws among the rewards.
    """

    source: str
    sheet: str | None
    rows: int
    queries: int
    resources: int
    columns: Mapping[str, str]
    ignored: tuple[str, ...]
    ranges: Mapping[str, tuple[Fraction, Fraction]]
    laws: tuple[Law, ...] = ()

    def _column(self, name: str) -> str:
        text = f"{name} from {quoted(self.columns[name])}"
        if name not in self.ranges:
            return text
        if name == "reward" and any(law.name == "exponential" for law in self.laws):
            return f"{text}, from 0 up"
        least, greatest = self.ranges[name]
        return f"{text}, {_number(least)}" + f" to {_number(greatest)}" * (least != greatest)

    def _json(self) -> dict[str, Any]:
        ranges = {
            name: {"least": exact_text(least), "greatest": exact_text(greatest)}
            for name, (least, greatest) in self.ranges.items()
        }
        lists = {"columns": dict(self.columns), "ignored": list(self.ignored), "ranges": ranges}
        return vars(self) | lists | {"laws": [law.meaning for law in self.laws]}

    def _laws(self) -> str:
        if not self.laws:
            return ""
        # With many laws, the first of each kind explains the others.
        firsts = {law.name: law for law in reversed(self.laws)}.values()
        shown = self.laws if len(self.laws) <= _MOST_LAWS else tuple(firsts)
        more = f"; and likewise for {len(self.laws) - len(shown):,} more" * (shown != self.laws)
        return f" Rewards: {'; '.join(law.meaning for law in shown)}{more}."

    def __str__(self) -> str:
        where = self.source + (f", sheet {quoted(self.sheet)}" if self.sheet else "")
        queries = counted(self.queries, "query", "queries")
        ignored = ", ".join(map(quoted, self.ignored[:_MOST_NAMED])) or "none"
        if len(self.ignored) > _MOST_NAMED:
            ignored += f" and {len(self.ignored) - _MOST_NAMED} more"
        return (
            f"Read {where}: {counted(self.rows, 'row')}, {queries}, "
            f"{counted(self.resources, 'resource')}. "
            f"Columns: {'; '.join(map(self._column, self.columns))}. Ignored: {ignored}."
            f"{self._laws()}"
        )
