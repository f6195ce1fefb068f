"""Which of a table's headings stands for which column."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.errors import InputError, nearest, quoted
from certify.model.instance import COLUMNS

HEADINGS = (*COLUMNS, "demand", "repeat")
SUMMED = ("probability", "demand", "reward", "size")  # in a row of totals
NUMERIC = (*SUMMED, "capacity", "repeat")
SYNONYMS = {
    "probability": ("p", "pr", "prob", "probs", "probabilities", "chance", "likelihood"),
    "demand": ("demands", "meandemand", "mean_demand", "expecteddemand", "expected_demand"),
    "reward": ("rewards", "price", "fare", "revenue", "value", "profit", "payoff"),
    "size": ("sizes", "weight", "volume", "duration"),
}

_CLASS = ("class", "fareclass", "fare_class")
_BRACKETED = re.compile(r"(.+?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]+?)\s*[)\]]")
_SUFFIXED = re.compile(
    r"(.+?)(?:[\s_/,-]+(?:in[\s_])?|(?=[%$€£¥]))"
    r"([%$€£¥]|usd|eur|gbp|chf|pct|percent(?:age)?|kg|g|lbs?|t|tonnes|m3|l|[mgt]b|mins?|minutes|h|hours"
    r"|seats|units)"
)
_SAME_UNIT = dict.fromkeys(("pct", "percent", "percentage", "per cent"), "%") | {
    "minute": "min",
    "hour": "h",
    "hr": "h",
    "tonne": "t",
}


def folded(heading: Any) -> str:
    """Return a heading without its case and spaces."""
    return re.sub(r"[\s\ufeff\u200b]", "", str(heading)).casefold()


def stem_and_unit(heading: Any) -> tuple[str, str | None]:
    """Split a heading from its unit.

    >>> stem_and_unit("Size (kg)"), stem_and_unit("prob_pct"), stem_and_unit("Reward")
    (('size', 'kg'), ('prob', '%'), ('reward', None))
    """
    text = str(heading)[:200].strip().casefold()
    text = f"{text[1:]} %" if text.startswith("%") else text
    match = _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text)
    if not match:
        return folded(text).rstrip(".:"), None
    unit = match[2].rstrip(".").removesuffix("s") or match[2]
    return folded(match[1]).rstrip("."), _SAME_UNIT.get(unit, unit)


@dataclass(frozen=True)
class WantedColumns:
    """The columns that a command cannot do without, and the headings that the user has named."""

    required: tuple[str, ...]
    mapping: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def read(cls, required: tuple[str, ...], mapping: object) -> "WantedColumns":
        """Validate a user's mapping from our names to the table's."""
        if not isinstance(mapping, Mapping | None):
            raise InputError("columns must be a mapping, such as {'size': 'weight'}")
        named = {folded(name): heading for name, heading in (mapping or {}).items()}
        for name in named:
            if name not in HEADINGS:
                raise InputError(f"there is no column {nearest(name, HEADINGS)}")
        if {"probability", "demand"} <= named.keys():
            raise InputError("'demand' stands in the place of 'probability'; name only one of them")
        if len({folded(heading) for heading in named.values()}) < len(mapping or ()):
            raise InputError("one heading, or one column, is named twice")
        return cls(required, named)

    def candidates(self, header: Sequence[Any]) -> dict[str, list[int]]:
        """Return the places that best fit each column: by name, then with a unit, then synonym."""
        plain = {place: folded(cell) for place, cell in enumerate(header) if cell is not None}
        named = {name: folded(heading) for name, heading in self.mapping.items()}
        free = {place: text for place, text in plain.items() if text not in named.values()}
        stems = {place: stem_and_unit(header[place])[0] for place in free}
        found = {}
        for name in HEADINGS:
            if name in named:
                found[name] = [place for place, text in plain.items() if text == named[name]]
                continue
            found[name] = [place for place, text in free.items() if text == name]
            if not found[name] and name in NUMERIC:
                found[name] = [place for place, stem in stems.items() if stem == name]
            if not found[name] and name in (*self.required, "demand"):
                found[name] = [place for place, stem in stems.items() if stem in SYNONYMS[name]]
        has_chances = "demand" not in named and (found["probability"] or "probability" in named)
        del found["demand" if has_chances else "probability"]
        if found.get("demand") and not (found["query"] or found["outcome"] or "outcome" in named):
            # Each row is then a period of one outcome, so this only gives it a name.
            found["outcome"] = [place for place, text in free.items() if text in _CLASS][:1]
        return {name: places for name, places in found.items() if places}

    def _missing(self, found: Collection[str]) -> list[str]:
        present = {*found, "probability"} if "demand" in found else found
        return [name for name in self.required if name not in present]

    def fit(self, row: Sequence[Any]) -> tuple[int, int]:
        """Rank a row as a header, then by its columns: 2 if complete, 1 if so by a demand, or 0."""
        found = self.candidates(row)
        return 0 if self._missing(found) else 1 if "demand" in found else 2, len(found)

    def places(self, header: Sequence[Any], number: int) -> dict[str, int]:
        """Return the place of each column in the header, or say which is missing or in doubt."""
        found = self.candidates(header)
        seen = ", ".join([quoted(cell, 20) for cell in header if cell is not None][:10])
        has = f"the header has {seen or 'no names'}"
        for name, heading in self.mapping.items():
            if name not in found:
                raise InputError(f"the heading {quoted(heading)} for '{name}' is missing; {has}")
        if missing := self._missing(found):
            name = missing[0]
            raise InputError(
                f"the column '{name}' is missing; {has}; name it with --column {name}=HEADING"
            )
        for name, places in found.items():
            if len(places) > 1:
                first, second = (header[place] for place in places[:2])
                if folded(first) == folded(second):
                    raise InputError(f"row {number}: the column '{name}' appears twice")
                raise InputError(
                    f"row {number}: both {quoted(first)} and {quoted(second)} could be '{name}'; "
                    f"choose with --column {name}=HEADING"
                )
        return {name: places[0] for name, places in found.items()}
