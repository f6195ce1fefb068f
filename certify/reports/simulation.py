"""The comparison of policies on one instance."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import exact_text
from certify.policies.catalogue import PAPER
from certify.policies.instance import Instance
from certify.reports.report import Block, Report, Table

_KEYS = ("name", "guarantee", "expected", "mean", "stderr", "share")


@dataclass(frozen=True)
class PolicyResult:
    """One policy. Floats are estimates; `guarantee` is a Fraction when it is certified.

    `share` is `expected`, or failing that `mean`, over the LP bound. `served` counts, for each
    query, the runs in which it was served.
    """

    name: str
    guarantee: Fraction | float | None
    expected: float | None
    mean: float
    stderr: float | None
    share: float | None
    served: tuple[int, ...] | None = field(repr=False)

    @property
    def reward(self) -> float:
        """The best estimate of the mean reward."""
        return self.mean if self.expected is None else self.expected


def _shown(value: Fraction | float | None, style: str) -> str:
    if value is None:
        return "n/a"
    return exact_text(value) if isinstance(value, Fraction) else style.format(value)


@dataclass(frozen=True, repr=False)
class Simulation(Report):
    """Proved bounds on the LP relaxation, and each policy's result. `arrived` is for each query."""

    lp_bound: Enclosure
    policies: tuple[PolicyResult, ...]
    runs: int
    seed: int
    notices: tuple[str, ...]
    instance: Instance
    arrived: tuple[int, ...]

    def _bound(self) -> Enclosure:
        """Return the bound to ten decimals, or to about ten figures if it is small."""
        upper = self.lp_bound.upper
        zeros = (upper.denominator.bit_length() - upper.numerator.bit_length()) * 3 // 10
        return self.lp_bound.rounded(10 + max(0, zeros))

    def _verdict(self) -> list[str]:
        ours = [result for result in self.policies if result.name in PAPER]
        others = [result for result in self.policies if result.name not in (*PAPER, "prophet")]
        if not ours or not others:
            return []
        paper, rival = (max(group, key=lambda result: result.reward) for group in (ours, others))
        if not rival.reward > paper.reward * (1 + 1e-9) > 0:
            return [f"No online baseline here earns more than {paper.name}."]
        return [
            f"On this instance {rival.name} earns {rival.reward / paper.reward - 1:.1%} more than "
            f"{paper.name}. The paper's policies hold back so that their guarantee is met for "
            "every query, and earn no more than it."
        ]

    def _blocks(self) -> list[Block]:
        styles = ("≈{:.6f}", "{:.7g}", "{:.7g}", "{:.2g}", "{:.1%}")
        rows = [
            [
                result.name,
                *(
                    _shown(getattr(result, key), style)
                    for key, style in zip(_KEYS[1:], styles, strict=True)
                ),
            ]
            for result in self.policies
        ]
        names = [resource.name for resource in self.instance.resources]
        where = f"{len(names)} resources ({', '.join(names[:8])}{', …' * (len(names) > 8)})"
        where = where if len(names) > 1 else "one resource"
        return [
            f"{len(self.arrived):,} queries, {where}; {self.runs:,} runs from seed {self.seed}.",
            f"LP bound (proved): {self._bound()}",
            Table(
                ["policy", "guarantee", "expected", "simulated", "std. error", "share of LP"],
                rows,
                1,
            ),
            *self._verdict(),
            "A guarantee is a share of the LP bound, certified unless marked ≈. The other figures "
            "are estimates: 'expected' is computed in floats, and 'simulated' is sampled.",
        ]

    def _records(self) -> Table:
        data = self.to_json()
        bounds = list(data["lp_bound"].values())
        rows = [
            ["" if row[key] is None else str(row[key]) for key in _KEYS] + bounds
            for row in data["policies"]
        ]
        return Table([*_KEYS, "lp_bound_lower", "lp_bound_upper"], rows)

    def to_json(self) -> dict[str, Any]:
        def value(result: PolicyResult, key: str) -> Any:
            found = getattr(result, key)
            return exact_text(found) if isinstance(found, Fraction) else found

        return {
            "lp_bound": self._bound().to_json(),
            "runs": self.runs,
            "seed": self.seed,
            "policies": [{key: value(result, key) for key in _KEYS} for result in self.policies],
        }
