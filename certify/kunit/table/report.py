"""The certified Table 1."""

from dataclasses import dataclass
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.kunit.prophet.result import ProphetRatio
from certify.kunit.prophet.upper_bound import ProphetBound
from certify.kunit.ratio.result import TightRatio
from certify.output.blocks import Block, Table
from certify.output.result import Report, Result


@dataclass(frozen=True)
class RatioRow(Result):
    """One k of a `RatioTable`. Every number is certified.

    Attributes:
        k: The number of units.
        gamma: γ*_k, as a `TightRatio`.
        alaei: Alaei's earlier guarantee.
        static_threshold: The guarantee of one fixed price.
        correlation_gap: The earlier upper bound against the LP.
        simple_bound: The guarantee 1 − 1/√(2k), which is not in the paper.
        prophet_upper: The `ProphetBound` of one hard instance, if the prophet was asked for and the
            row is within the limits of `prophet_bound`.
        prophet: The `ProphetRatio`, if it was asked for.
    """

    k: int
    gamma: TightRatio
    alaei: Enclosure
    static_threshold: Enclosure
    correlation_gap: Enclosure
    simple_bound: Enclosure
    prophet_upper: ProphetBound | None = None
    prophet: ProphetRatio | None = None

    def to_json(self) -> dict[str, Any]:
        return RatioTable((self,), self.gamma.digits).to_json()

    def render(self, format: str = "text") -> str:
        return RatioTable((self,), self.gamma.digits).render(format)


def _bounds(row: RatioRow) -> dict[str, dict[str, str]]:
    bounds = {
        "gamma": row.gamma.enclosure.to_json(),
        "alaei": row.alaei.to_json(),
        "static_threshold": row.static_threshold.to_json(),
        "correlation_gap": row.correlation_gap.to_json(),
    }
    if row.prophet:
        bounds["prophet_upper"] = row.prophet_upper.enclosure.to_json() if row.prophet_upper else {}
    bounds["simple_bound"] = row.simple_bound.to_json()
    return bounds | ({"prophet": row.prophet.enclosure.to_json()} if row.prophet else {})


@dataclass(frozen=True, repr=False)
class RatioTable(Report):
    """Certified bounds on γ*_k beside the earlier bounds, one row for each k.

    Attributes:
        rows: Each `RatioRow`, in the order of k.
        digits: The decimals of each bound.
    """

    rows: tuple[RatioRow, ...]
    digits: int

    def _blocks(self) -> list[Block]:
        columns = {
            "γ*_k lower": ("gamma", "lower"),
            "γ*_k upper": ("gamma", "upper"),
            "simple": ("simple_bound", "lower"),
            "Alaei": ("alaei", "lower"),
            "static": ("static_threshold", "lower"),
            "corr. gap": ("correlation_gap", "upper"),
        }
        has_prophet = self.rows[0].prophet is not None
        if has_prophet:
            columns |= {f"prophet {end}": ("prophet", end) for end in ("lower", "upper")}
        lines = []
        for row in self.rows:
            bounds = _bounds(row)
            lines.append([str(row.k), *(bounds[name][end] for name, end in columns.values())])
        note = (
            "Certified. The lower bound on γ*_k is safe to use as θ. The other guarantees are "
            "rounded down, and the upper bound (correlation gap) up. The simple one is 1 − "
            "1/√(2k), which is not in the paper."
        )
        if self.rows[0].k == 1:
            note += " For k = 1 the classical 1/2 stands in for the correlation gap."
        if has_prophet:
            note += (
                " The last two columns bound the best share of the prophet's reward that a policy "
                "can guarantee. It is not in the paper, whose γ*_k is a share of the LP's value."
            )
        return [Table(["k", *columns], lines), note]

    def _rows(self) -> list[list[str]]:
        cells = [(name, end) for name in _bounds(self.rows[0]) for end in ("lower", "upper")]
        lines = [["k", *(f"{name}_{end}" for name, end in cells)]]
        for row in self.rows:
            bounds = _bounds(row)
            lines.append([str(row.k), *(bounds[name].get(end, "") for name, end in cells)])
        return lines

    def to_json(self) -> dict[str, Any]:
        rows = [
            {"k": row.k, **{name: ends or None for name, ends in _bounds(row).items()}}
            for row in self.rows
        ]
        data = {"digits": self.digits, "rows": rows}
        # The rates behind `prophet_upper` are rounded, so its instance is not quite the worst.
        return data | ({"prophet_upper_minimality_proved": False} if self.rows[0].prophet else {})
