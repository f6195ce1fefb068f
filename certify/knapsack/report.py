"""The report on best-fit for one knapsack input."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Generic, NamedTuple

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import brief_text, exactly_text, fraction_text, short_text
from certify.check.knapsack.best_fit import Real
from certify.check.knapsack.problem import KnapsackInput
from certify.knapsack.paper_instances import PaperInstance
from certify.output.blocks import Block, Table, abridged, shown_rows
from certify.output.opening import Opening
from certify.output.result import Result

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


class Comparisons(NamedTuple):
    """What the command line prints beside an analysis."""

    opening: Opening
    optimal: Enclosure | None = None  # the best γ of any scheme
    example: PaperInstance | None = None
    with_laws: bool = False


class KnapsackResult(Result, Generic[Real]):
    """What an analysis has found, and how it prints. `Analysis` explains the attributes."""

    problem: KnapsackInput
    load: Fraction
    gamma_max: Real
    gammas: tuple[Fraction, ...]
    failure: str | None
    thresholds: Sequence[Sequence[tuple[Fraction, Fraction, Real]]] | None

    _EXACT: ClassVar[bool]
    _beside = Comparisons(Opening())

    @abstractmethod
    def laws(self) -> Iterator[tuple[int, dict[Fraction, Real]]]: ...

    @property
    @abstractmethod
    def utilisation(self) -> Fraction: ...

    @abstractmethod
    def _method_rows(self) -> list[list[str]]:
        """Return the summary's rows on the largest γ, and on how it was found."""

    @abstractmethod
    def _method_json(self) -> dict[str, Any]:
        """Return the key `invariant` or `lattice`."""

    def _opening(self) -> Opening:
        return self._beside.opening

    def _thresholds(self) -> list[tuple[Any, ...]]:
        return [
            (t + 1, self.problem.names[t], size, self.gammas[t], threshold, tie)
            for t, row in enumerate(self.thresholds or ())
            for size, threshold, tie in row
        ]

    def _blocks(self) -> list[Block]:
        gammas, (_, optimal, example, _) = self.gammas, self._beside
        used = short_text(gammas[0], decimal=True)
        if gammas[-1] != gammas[0]:
            used = f"from {short_text(gammas[0])} down to {short_text(gammas[-1])}"
        rows = [
            ["load", short_text(self.load, decimal=True)],
            ["γ in use", used],
            *self._method_rows(),
        ]
        if not self.failure:
            rows.append(["expected utilisation", short_text(self.utilisation, decimal=True)])
        if optimal:
            met = exactly_text(optimal.lower)
            rows.append(["best γ of any scheme", f"{optimal} (proved)" if optimal.width else met])
        for key, value in example.values.items() if example else ():
            rows.append([_VALUES[key], short_text(value, decimal=True)])
        title = f"T = {len(gammas)}, capacity {short_text(self.problem.capacity)}"
        summary = Table([example.name if example else "best-fit", title], rows, labels=2)
        if self.failure:
            return [summary, f"{self.failure}."]
        lines = self._thresholds()
        shown = [list(map(_shown, lines[i][1:])) for i in shown_rows(len(lines))]
        table = Table(["query", "size", "γ", "threshold", "tie"], shown, labels=1)
        note = (
            "The policy: serve a size that fits if the utilisation is above its threshold, and "
            "with probability 'tie' if it is equal. "
        )
        if self._EXACT:
            note += "JSON and CSV give every fraction whole."
        else:
            note += "The ties are estimates. JSON and CSV give every row."
        return [summary, abridged(table, len(lines)), note]

    def _rows(self) -> list[Sequence[str]]:
        return [_KEYS, *([str(_json(cell)) for cell in line] for line in self._thresholds())]

    def to_json(self) -> dict[str, Any]:
        feasible, (opening, optimal, example, with_laws) = not self.failure, self._beside
        data = {
            **opening.to_json(),
            "gamma_max": _json(self.gamma_max),
            "load": _json(self.load),
            "capacity": _json(self.problem.capacity),
            "exact": self._EXACT,
            "failure": self.failure,
            "utilisation": _json(self.utilisation) if feasible else None,
            "optimal": optimal and optimal.to_json(),
            "values": example and {k: _json(v) for k, v in example.values.items()},
            **dict.fromkeys(("invariant", "lattice", "thresholds", "laws")),
        }
        data |= self._method_json()
        if feasible:
            data["thresholds"] = [
                dict(zip(_KEYS, map(_json, line), strict=True)) for line in self._thresholds()
            ]
        if feasible and with_laws:
            data["laws"] = [
                {_json(x): _json(mass) for x, mass in law.items()} for _, law in self.laws()
            ]
        return data
