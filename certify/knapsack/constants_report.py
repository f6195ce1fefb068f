"""The paper's constants other than γ*_k."""

from dataclasses import dataclass
from typing import Any

from certify.knapsack.constants_search import Constants
from certify.output.blocks import Block, Report, Table

_LABELS = {
    "knapsack": "knapsack ratio, 1/(3 + e⁻²)",
    "unit_density": "unit-density ratio",
    "unit_density_gamma0": "its maximiser γ₀",
    "unit_density_upper": "unit-density upper bound, (1 − e⁻²)/2",
    "unit_density_best_upper": "a sharper one, (e − 1)/(2e − 1)",
    "two_unit_prophet_upper": "two-unit upper bound, g",
    "two_unit_prophet": "two units against the prophet, exactly",
}


@dataclass(frozen=True, repr=False)
class ConstantsReport(Report):
    """Each constant with both of its bounds."""

    constants: Constants

    def _bounds(self) -> dict[str, dict[str, str]]:
        return {key: getattr(self.constants, key).to_json() for key in _LABELS}

    def _point(self) -> dict[str, str]:
        witness = self.constants.two_unit_prophet_certificate.to_json()
        return {key: witness[key] for key in ("r1", "r2", "lambda")}

    def _blocks(self) -> list[Block]:
        rows = [[_LABELS[key], *bounds.values()] for key, bounds in self._bounds().items()]
        point = self._point()
        note = (
            "Certified. The unit-density ratio is proved to be the maximum over all 0 < γ₀ < 1. "
            f"Proposition 1's g is taken at r1 = r2 = {point['r1']} and λ = {point['lambda']}. "
            "The last row is the best ratio itself, a global minimum, so no g is below it. It and "
            "the sharper upper bound are not in the paper."
        )
        return [Table(["constant", "lower", "upper"], rows, labels=1), note]

    def _records(self) -> Table:
        rows = [[key, *bounds.values()] for key, bounds in self._bounds().items()]
        return Table(["constant", "lower", "upper"], rows)

    def to_json(self) -> dict[str, Any]:
        return {
            **self._bounds(),
            "two_unit_prophet_point": self._point(),
            "two_unit_prophet_minimality_proved": self.constants.two_unit_prophet
            == self.constants.two_unit_prophet_upper,
        }
