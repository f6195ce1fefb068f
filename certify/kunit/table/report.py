"""The certified Table 1."""

from dataclasses import dataclass
from typing import Any

from certify.arithmetic.enclosure import Enclosure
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
        prophet_upper: A `ProphetBound`, if it was asked for.
    """

    k: int
    gamma: TightRatio
    alaei: Enclosure
    static_threshold: Enclosure
    correlation_gap: Enclosure
    simple_bound: Enclosure
    prophet_upper: ProphetBound | None = None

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
    if row.prophet_upper:
        bounds["prophet_upper"] = row.prophet_upper.enclosure.to_json()
    return bounds | {"simple_bound": row.simple_bound.to_json()}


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
        has_prophet = self.rows[0].prophet_upper is not None
        if has_prophet:
            columns["vs prophet"] = ("prophet_upper", "upper")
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
                " Against the prophet, the best guarantee lies between γ*_k and the last column. "
                "That upper bound is proved. For k ≤ 2 the least such bound is the best guarantee; "
                "for larger k its minimality is not proved, and that it is tight is a conjecture."
            )
        return [Table(["k", *columns], lines), note]

    def _rows(self) -> list[list[str]]:
        header = [f"{name}_{end}" for name, ends in _bounds(self.rows[0]).items() for end in ends]
        lines = [
            [str(row.k), *(text for ends in _bounds(row).values() for text in ends.values())]
            for row in self.rows
        ]
        return [["k", *header], *lines]

    def to_json(self) -> dict[str, Any]:
        data = {"digits": self.digits, "rows": [{"k": row.k, **_bounds(row)} for row in self.rows]}
        return data | (
            {"prophet_upper_minimality_proved": False} if self.rows[0].prophet_upper else {}
        )
