"""The k-unit LP: its optimum, a given θ, or a floating-point estimate."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import brief_text, fraction_text, short_text
from certify.check.lp.certificate import entries
from certify.check.lp.conditions import GROUPS, PRIMAL
from certify.kunit.lp.solve import LpEstimate, LpSolution, MagicianSolution
from certify.kunit.lp.worst_case import WorstCase
from certify.kunit.ratio.result import TightRatio
from certify.model.on_table import TableReport
from certify.model.origin import Opening
from certify.output.blocks import Block, Table, abridged, shown_rows
from certify.progress import tracked


def _texts(values: Iterable[Fraction]) -> list[str]:
    return [fraction_text(value) for value in values]


def worst_case_table(solution: LpSolution) -> Table:
    """Return the dual's prophet instance in the instance format."""
    pairs = enumerate(zip(_texts(solution.p), _texts(solution.xi), strict=True), 1)
    rows = [[str(t), chance, reward, str(solution.k)] for t, (chance, reward) in pairs]
    return Table(["query", "probability", "reward", "capacity"], rows)


@dataclass(frozen=True, repr=False)
class LpReport(TableReport):
    """One of the three kinds of result for `p`, beside γ*_k."""

    p: Sequence[Fraction]
    result: MagicianSolution | LpEstimate
    gamma: TightRatio
    worst: WorstCase | None = None
    opening: Opening = field(default_factory=Opening)

    def _opening(self) -> Opening:
        return self.opening

    @property
    def _proved(self) -> bool:
        """Whether θ is an optimum with a dual. With every p_t = 0 it is only a convention."""
        return isinstance(self.result, LpSolution) and any(self.p)

    @cached_property
    def load(self) -> Fraction:
        """Σ p, which must be at most k for γ*_k to be promised."""
        return exact_sum(self.p)

    def _conditions(self) -> dict[str, str | None] | None:
        """Return each group that the checker examined, with its failure or None."""
        if isinstance(self.result, LpEstimate):
            return None
        # An LpSolution exists only once the checker has passed every group.
        return dict.fromkeys(GROUPS) if self._proved else {PRIMAL: self.result.failure}

    def _summary(self) -> Table:
        result, load = self.result, self.load
        if isinstance(result, LpEstimate):
            rows = [["θ*", f"{result.theta:.12g} (floating-point estimate, not certified)"]]
        elif isinstance(result, LpSolution):
            status = "proved optimal" if self._proved else "by convention: no query is ever active"
            rows = [["θ*", f"{short_text(result.theta, decimal=True)} ({status})"]]
        else:
            status = "infeasible" if result.failure else "feasible"
            rows = [["θ", f"{short_text(result.theta, decimal=True)} (given; {status})"]]
        promise = "promised, as Σp ≤ k" if load <= result.k else "not promised, as Σp > k"
        times = [str(time) for time in result.breakpoints]
        rows += [
            ["γ*_k", f"{self.gamma.enclosure} ({promise})"],
            ["Σp", short_text(load)],
            [
                "breakpoints",
                ", ".join(times if len(times) <= 10 else [*times[:6], "…", *times[-2:]]) or "none",
            ],
        ]
        for group, failure in (self._conditions() or {}).items():
            rows.append([group, failure or "holds"])
        if self.worst:
            online, relaxation = map(short_text, self.worst)
            rows.append(
                ["worst-case instance", f"is worth {online} online, {relaxation} to its LP"]
            )
        return Table([f"k = {result.k}, T = {len(self.p)}", ""], rows, labels=2)

    def _blocks(self) -> list[Block]:
        result = self.result
        if isinstance(result, LpEstimate) or result.failure:
            return [self._summary(), self._terms()]
        rows = []
        for t in shown_rows(len(self.p)):
            rule = result.rule(t + 1)
            rows.append([str(t + 1), short_text(self.p[t]), str(rule.used), brief_text(rule.tie)])
            if isinstance(result, LpSolution):
                rows[-1].append(brief_text(result.reward(t + 1)))
        header = ["t", "p", "used", "tie", "ξ"][: len(rows[0])]
        note = (
            "The policy: serve an active query if fewer than 'used' units are gone, and with "
            "probability 'tie' if that many are. JSON and CSV give every fraction whole."
        )
        return [self._summary(), abridged(Table(header, rows), len(self.p)), note, self._terms()]

    def _terms(self) -> str:
        terms = (
            "The breakpoints are the queries after which the second, third, … unit is first "
            "offered."
        )
        if self._proved:
            terms += (
                " ξ is the dual's price of a query: its reward in the hardest instance for this p."
            )
        return terms

    def records(self) -> Iterator[list[str]]:
        """Yield the CSV's header and then a row for each query. Together they can fill a disk."""
        result = self.result
        times = enumerate(tracked(self.p, "writing rows"), 1)
        if isinstance(result, LpEstimate):
            yield ["t", "p", "theta_estimate", "xi_estimate"]
            for t, chance in times:
                yield [str(t), fraction_text(chance), str(result.theta), str(result.xi[t - 1])]
            return
        levels = range(1, result.k + 1)
        header = ["t", "p", "theta", *([] if result.failure else ["used", "tie"])]
        header += [f"x_{level}" for level in levels]
        if isinstance(result, LpSolution):
            header += [*(f"beta_{level}" for level in levels), "xi"]
        yield header
        theta = fraction_text(result.theta)
        for t, chance in times:
            row = [str(t), fraction_text(chance), theta]
            if not result.failure:
                used, tie = result.rule(t)
                row += [str(used), fraction_text(tie)]
            row += [str(x) for (x,) in entries([result.primal.x[t - 1]], result.k)]
            if isinstance(result, LpSolution):
                columns, scale = result.certificate.dual
                xi, *beta = (str(v) for (v,) in entries([columns[t - 1]], result.k + 1, scale))
                row += [*beta, xi]
            yield row

    def _records(self) -> Table:
        header, *rows = self.records()
        return Table(header, rows)

    def to_json(self) -> dict[str, Any]:
        result, conditions = self.result, self._conditions()
        data: dict[str, Any] = {
            **self.opening.to_json(),
            "k": result.k,
            "p": _texts(self.p),
            "load": fraction_text(self.load),
            "theta": None,
            "certified": self._proved,
            "gamma": self.gamma.enclosure.to_json(),
            "gamma_applies": self.load <= result.k,
            "breakpoints": list(result.breakpoints),
            "conditions": conditions
            and [
                {"name": name, "holds": not why, "failure": why} for name, why in conditions.items()
            ],
            "worst_case": self.worst
            and dict(zip(self.worst._fields, _texts(self.worst), strict=True)),
            **dict.fromkeys(("policy", "x", "beta", "xi")),
        }
        if isinstance(result, LpEstimate):
            return data | {"theta": result.theta, "xi": list(result.xi)}
        if result.policy:
            data["policy"] = [
                {"used": used, "tie": fraction_text(tie)} for used, tie in result.policy
            ]
        if isinstance(result, LpSolution):
            witness = result.certificate.to_json()
            return data | {key: witness[key] for key in ("theta", "x", "beta", "xi")}
        return data | {"theta": fraction_text(result.theta), "x": [_texts(row) for row in result.x]}
