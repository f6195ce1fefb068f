"""The best-fit analysis of one knapsack input."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import brief_text, counted, exactly_text, fraction_text, short_text
from certify.check.knapsack.problem import KnapsackInput
from certify.knapsack.analysis import ExactAnalysis, LatticeAnalysis
from certify.knapsack.paper_instances import PaperInstance
from certify.model.on_table import TableReport
from certify.model.origin import Opening
from certify.output.blocks import Block, Table, abridged, shown_rows

_KEYS = ("t", "query", "size", "gamma", "threshold", "tie")
_VALUES = {
    "online": "best online reward",
    "relaxation": "LP bound",
    "prophet": "prophet's reward",
    "large_or_small": "best of large or small only",
    "ratio": "their ratio",
}


def _json(value: Any) -> Any:
    return fraction_text(value) if isinstance(value, Fraction) else value


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"≈{value:.6g}"
    return brief_text(value) if isinstance(value, Fraction) else str(value)


@dataclass(frozen=True, repr=False)
class KnapsackReport(TableReport):
    """An analysis, with the best scheme's bounds and an example's values where there are any."""

    problem: KnapsackInput
    analysis: ExactAnalysis | LatticeAnalysis
    optimal: Enclosure | None = None
    example: PaperInstance | None = None
    with_laws: bool = False
    opening: Opening = field(default_factory=Opening)

    def _opening(self) -> Opening:
        return self.opening

    def _thresholds(self) -> list[tuple[Any, ...]]:
        return [
            (t + 1, self.problem.names[t], size, self.analysis.gammas[t], threshold, tie)
            for t, row in enumerate(self.analysis.thresholds or ())
            for size, threshold, tie in row
        ]

    def _method_rows(self) -> list[list[str]]:
        analysis = self.analysis
        if isinstance(analysis, LatticeAnalysis):
            kept = f"sizes rounded up; K/(K+1) = {short_text(analysis.share)} of γ is kept"
            return [
                ["largest feasible γ", f"{analysis.gamma_max:.12g} (estimate, not certified)"],
                [
                    "lattice",
                    f"{counted(analysis.points, 'point')}; "
                    f"{kept if analysis.share < 1 else 'nothing lost'}",
                ],
            ]
        rows = [["largest feasible γ", exactly_text(analysis.gamma_max)]]
        if not analysis.failure:
            held = f"hold at every t and b ({counted(analysis.comparisons, 'comparison')} proved)"
            rows.append(["Lemma 4, Theorem 5", analysis.violation or held])
        return rows

    def _blocks(self) -> list[Block]:
        analysis, gammas = self.analysis, self.analysis.gammas
        used = short_text(gammas[0], decimal=True)
        if gammas[-1] != gammas[0]:
            used = f"from {short_text(gammas[0])} down to {short_text(gammas[-1])}"
        rows = [
            ["load", short_text(analysis.load, decimal=True)],
            ["γ in use", used],
            *self._method_rows(),
        ]
        if not analysis.failure:
            rows.append(["expected utilisation", short_text(analysis.utilisation, decimal=True)])
        if self.optimal:
            met = exactly_text(self.optimal.lower)
            rows.append(
                ["best γ of any scheme", f"{self.optimal} (proved)" if self.optimal.width else met]
            )
        for key, value in self.example.values.items() if self.example else ():
            rows.append([_VALUES[key], short_text(value, decimal=True)])
        title = f"T = {len(gammas)}, capacity {short_text(self.problem.capacity)}"
        summary = Table([self.example.name if self.example else "best-fit", title], rows, labels=2)
        if analysis.failure:
            return [summary, f"{analysis.failure}."]
        lines = self._thresholds()
        shown = [list(map(_shown, lines[i][1:])) for i in shown_rows(len(lines))]
        table = Table(["query", "size", "γ", "threshold", "tie"], shown, labels=1)
        note = (
            "The policy: serve a size that fits if the utilisation is above its threshold, and "
            "with probability 'tie' if it is equal. "
        )
        if isinstance(analysis, LatticeAnalysis):
            note += "The ties are estimates. JSON and CSV give every row."
        else:
            note += "JSON and CSV give every fraction whole."
        return [summary, abridged(table, len(lines)), note]

    def _records(self) -> Table:
        return Table(_KEYS, [[str(_json(cell)) for cell in line] for line in self._thresholds()])

    def to_json(self) -> dict[str, Any]:
        analysis, feasible = self.analysis, not self.analysis.failure
        data = {
            **self.opening.to_json(),
            "gamma_max": _json(analysis.gamma_max),
            "load": _json(analysis.load),
            "capacity": _json(self.problem.capacity),
            "exact": isinstance(analysis, ExactAnalysis),
            "failure": analysis.failure,
            "utilisation": _json(analysis.utilisation) if feasible else None,
            "optimal": self.optimal and self.optimal.to_json(),
            "values": self.example and {k: _json(v) for k, v in self.example.values.items()},
            **dict.fromkeys(("invariant", "lattice", "thresholds", "laws")),
        }
        if isinstance(analysis, LatticeAnalysis):
            data["lattice"] = {"points": analysis.points, "share": _json(analysis.share)}
        elif feasible:
            data["invariant"] = {
                "holds": not analysis.violation,
                "comparisons": analysis.comparisons,
                "failure": analysis.violation,
            }
        if feasible:
            data["thresholds"] = [
                dict(zip(_KEYS, map(_json, line), strict=True)) for line in self._thresholds()
            ]
        if feasible and self.with_laws:
            data["laws"] = [
                {_json(x): _json(mass) for x, mass in law.items()} for _, law in analysis.laws()
            ]
        return data
