"""The layout that every report on the k-unit LP shares. Each kind of result fills it in."""

from abc import abstractmethod
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import fraction_text, short_text
from certify.kunit.lp.worst_case import WorstCase
from certify.kunit.ratio.result import tight_ratio
from certify.output.blocks import Block, Table
from certify.output.opening import Opening
from certify.output.result import Result


@dataclass(frozen=True, repr=False)
class LpResult(Result):
    """A result for k units and the probabilities `p`, which is printed beside γ*_k."""

    k: int
    p: tuple[Fraction, ...] = field(repr=False)
    # The command line adds what it read, and the values of the worst case if it wrote that.
    _read: Opening = field(default_factory=Opening, kw_only=True, compare=False, repr=False)
    _worst: WorstCase | None = field(default=None, kw_only=True, compare=False, repr=False)

    @abstractmethod
    def _theta_row(self) -> list[str]:
        """Return the first row of the summary."""

    @abstractmethod
    def _breakpoints(self) -> tuple[int, ...]:
        """Return t_2 … t_k."""

    def _conditions(self) -> dict[str, str | None]:
        """Return each group of constraints that the checker examined, with its failure or None."""
        return {}

    def _policy_blocks(self) -> list[Block]:
        return []

    def _terms(self) -> str:
        return (
            "The breakpoints are the queries after which the second, third, … unit is first "
            "offered."
        )

    def _opening(self) -> Opening:
        return self._read

    @cached_property
    def _load(self) -> Fraction:
        """Σ p, which must be at most k for γ*_k to be promised."""
        return exact_sum(self.p)

    @cached_property
    def _gamma(self) -> Enclosure:
        return tight_ratio(self.k).enclosure

    def _blocks(self) -> list[Block]:
        promise = "promised, as Σp ≤ k" if self._load <= self.k else "not promised, as Σp > k"
        times = [str(time) for time in self._breakpoints()]
        shown = times if len(times) <= 10 else [*times[:6], "…", *times[-2:]]
        rows = [
            self._theta_row(),
            ["γ*_k", f"{self._gamma} ({promise})"],
            ["Σp", short_text(self._load)],
            ["breakpoints", ", ".join(shown) or "none"],
            *([group, failure or "holds"] for group, failure in self._conditions().items()),
        ]
        if self._worst:
            online, relaxation = map(short_text, self._worst)
            worth = f"is worth {online} online, {relaxation} to its LP"
            rows.append(["worst-case instance", worth])
        summary = Table([f"k = {self.k}, T = {len(self.p)}", ""], rows, labels=2)
        return [summary, *self._policy_blocks(), self._terms()]

    def to_json(self) -> dict[str, Any]:
        conditions = [
            {"name": name, "holds": not why, "failure": why}
            for name, why in self._conditions().items()
        ]
        worst = self._worst and {k: fraction_text(v) for k, v in self._worst._asdict().items()}
        return {
            **self._read.to_json(),
            "k": self.k,
            "p": list(map(fraction_text, self.p)),
            "load": fraction_text(self._load),
            "theta": None,
            "certified": False,
            "gamma": self._gamma.to_json(),
            "gamma_applies": self._load <= self.k,
            "breakpoints": list(self._breakpoints()),
            "conditions": conditions or None,
            "worst_case": worst,
            **dict.fromkeys(("policy", "x", "beta", "xi")),
        }
