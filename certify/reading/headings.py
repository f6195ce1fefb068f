"""Which of a table's headings stands for which column."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from certify.errors import InputError, nearest, quoted
from certify.model.instance import COLUMNS

HEADINGS = (*COLUMNS, "demand", "sd", "repeat")
SUMMED = ("probability", "demand", "reward", "size")  # in a row of totals
NUMERIC = (*SUMMED, "capacity", "sd", "repeat")
SYNONYMS = {
    "probability": ("p", "pr", "prob", "probs", "probabilities", "chance", "likelihood"),
    "demand": (
        *("demands", "meandemand", "mean_demand", "expecteddemand", "expected_demand"),
        *("demandmean", "demand_mean", "averagedemand", "avgdemand", "demandforecast"),
    ),
    "reward": ("rewards", "price", "fare", "revenue", "value", "profit", "payoff"),
    "size": ("sizes", "weight", "volume", "duration"),
}

# These stand for the demand only if no heading above does, and there is no probability.
_MEANS = ("mean", "means", "mu", "μ", "lambda", "λ", "forecast")
_DEVIATION = re.compile(
    r"(demand[\W_]*)?(s\.?d\.?|σ|sigma|st(d|\.?dev|d[\W_]*dev(iation)?)\.?|(standard[\W_]*)?deviation)s?"
    r"([\W_]*(of)?[\W_]*demand)?\W*"
)
_CLASS = ("class", "fareclass", "fare_class")
_BRACKETED = re.compile(r"(.+?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]+?)\s*[)\]]")
_SUFFIXES = (
    r"[%$€£¥]|usd|eur|gbp|chf|pct|percent(?:age)?|kg|g|lbs?|t|tonnes|m3|l|[mgt]b|mins?|minutes|h|hours"
    r"|seats|units"
)
_SUFFIXED = re.compile(rf"(.+?)(?:[\s_/,-]+(?:in[\s_])?|(?=[%$€£¥]))({_SUFFIXES})")
# What else a bracket may hold without changing what its column means.
_UNIT = re.compile(
    rf"{_SUFFIXES}|[a-z]{{0,3}}[$€£¥₹]|jpy|cny|inr|[cna][aduz]d|[sdn][eko]k|dollar|euro|pound|yen"
    r"|[ckm]?[gml][23²³]?|ton|sec(ond)?|s|day|week|night|seat|unit|room|pax|passenger|booking"
    r"|request|item|pallet|piece|pc|mean|avg|average|expected"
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


def strange_bracket(heading: Any) -> str | None:
    """Return what a heading has in brackets, if that is not a unit.

    >>> strange_bracket("Demand (last year)"), strange_bracket("Fare (USD)")
    ('last year', None)
    """
    unit, bracket = stem_and_unit(heading)[1], _BRACKETED.fullmatch(str(heading)[:200].strip())
    is_unit = unit is None or _UNIT.fullmatch(unit) or _DEVIATION.fullmatch(folded(heading)[:60])
    return None if is_unit or bracket is None else bracket[2]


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
        if {"probability", "sd"} <= named.keys():
            raise InputError("'sd' belongs beside a 'demand', and not beside a 'probability'")
        if len({folded(heading) for heading in named.values()}) < len(mapping or ()):
            raise InputError("one heading, or one column, is named twice")
        return cls(required, named)

    def candidates(self, header: Sequence[Any]) -> dict[str, list[int]]:
        """Return the places that best fit each column: by name, then with a unit, then synonym."""
        plain = {place: folded(cell) for place, cell in enumerate(header) if cell is not None}
        named = {name: folded(heading) for name, heading in self.mapping.items()}
        free = {place: text for place, text in plain.items() if text not in named.values()}
        stems = {place: stem_and_unit(header[place])[0] for place in free}
        deviations = [p for p in free if any(map(_DEVIATION.fullmatch, (free[p][:60], stems[p])))]
        stems = {place: stem for place, stem in stems.items() if place not in deviations}
        found = {}
        for name in HEADINGS:
            if name in named:
                found[name] = [place for place, text in plain.items() if text == named[name]]
                continue
            found[name] = [place for place, text in free.items() if text == name]
            if not found[name] and name == "sd":
                found[name] = deviations
            if not found[name] and name in NUMERIC:
                found[name] = [place for place, stem in stems.items() if stem == name]
            if not found[name] and name in (*self.required, "demand"):
                found[name] = [place for place, stem in stems.items() if stem in SYNONYMS[name]]
        has_chances = "demand" not in named and (found["probability"] or "probability" in named)
        del found["demand" if has_chances else "probability"]
        if has_chances and "sd" not in named:
            del found["sd"]
        elif not has_chances and not found["demand"] and "demand" not in named:
            found["demand"] = [place for place, stem in stems.items() if stem in _MEANS]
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
            remedy = f"name it with --column {name}=HEADING"
            if name == "probability" and "reward" in self.required:
                remedy += (
                    ", or name a mean number of requests with --column demand=HEADING; if every "
                    "query is sure to come, add a column 'probability' of 1"
                )
            raise InputError(f"the column '{name}' is missing; {has}; {remedy}")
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
