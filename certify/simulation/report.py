"""The comparison of policies on one instance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from certify.arithmetic.enclosure import Enclosure, places_for, round_down
from certify.arithmetic.text import counted, exact_text
from certify.check.forecast.certificates import ForecastFloorCertificate
from certify.check.instance.floor import FloorCertificate
from certify.check.kinds import check_certificate
from certify.errors import InputError
from certify.model.forecast import Forecast, as_forecast
from certify.model.instance import Instance
from certify.model.origin import Origin
from certify.output.blocks import Block, Table
from certify.output.opening import Opening
from certify.output.result import Report, Result
from certify.policies.catalogue import POLICIES
from certify.policies.policy import Prices
from certify.policies.stated import StatedPolicy, WithPolicy
from certify.simulation.lineup import IN_PAPER

_KEYS = ("name", "guarantee", "expected", "mean", "stderr", "share")
_LATER_KEYS = ("floor", "open_runs", "mean_upper")


@dataclass(frozen=True)
class PolicyResult(Result):
    """One policy in a `Simulation`. Floats are estimates, and fractions are certified.

    Attributes:
        name: The policy.
        guarantee: The share of the LP bound that it earns in expectation, or None.
        expected: Its mean reward, computed without sampling, or None.
        mean: Its mean reward over the runs.
        stderr: The standard error of `mean`, or None after one run.
        share: `reward` over the LP bound, or None if that is 0.
        served: For each query, the runs in which it was served. None for the prophet.
        routed: For each query, the runs in which one of the paper's policies routed it.
        floor: The reward that it is proved to earn in expectation, or None.
        open_runs: The runs in which the prophet's choice was not shown to be the best.
        mean_upper: If there are such runs, a bound on the mean of the best choices.
    """

    name: str
    guarantee: Fraction | float | None
    expected: float | None
    mean: float
    stderr: float | None
    share: float | None
    served: tuple[int, ...] | None = field(repr=False)
    routed: tuple[int, ...] | None = field(default=None, repr=False)
    floor: Fraction | None = None
    open_runs: int = 0
    mean_upper: float | None = None

    def to_json(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in (*_KEYS, *_LATER_KEYS)}
        return {key: exact_text(v) if isinstance(v, Fraction) else v for key, v in values.items()}

    @property
    def reward(self) -> float:
        """The best estimate of the mean reward."""
        return self.mean if self.expected is None else self.expected


def _floor_text(floor: Fraction) -> str:
    return exact_text(round_down(floor, places_for(floor, 4)))


def _shown(value: Fraction | float | None, style: str) -> str:
    if value is None:
        return "n/a"
    return exact_text(value) if isinstance(value, Fraction) else style.format(value)


@dataclass(frozen=True, repr=False)
class Simulation(Report, WithPolicy):
    """What `simulate` found.

    Attributes:
        lp_bound: Proved bounds on the LP relaxation, which no policy exceeds in expectation.
        policies: A `PolicyResult` for each policy.
        runs: How many runs were played.
        seed: Their seed.
        notices: What was assumed, rounded or left out.
        instance: The `Instance` or `Forecast` as it was read.
        arrived: For each query, the runs in which it came; for a period, its arrivals in all runs.
    """

    lp_bound: Enclosure
    policies: tuple[PolicyResult, ...]
    runs: int
    seed: int
    notices: tuple[str, ...]
    instance: Instance | Forecast
    arrived: tuple[int, ...]
    _prices: Prices | None = field(compare=False)
    _policy: StatedPolicy = field(compare=False)
    _chose_runs: bool = field(compare=False)

    @property
    def _outline(self) -> Instance:
        return as_forecast(self.instance).outline

    @property
    def read(self) -> Origin | None:
        """What was read, as in an `Instance`."""
        return self.instance.read

    def _opening(self) -> Opening:
        return Opening(self.read, self.notices)

    @property
    def recommended(self) -> PolicyResult | None:
        """The policy with the best proved floor. Of equals, one that `RoutedPolicy` can play."""
        proved = [result for result in self.policies if result.floor]
        return max(proved, key=lambda r: (r.floor, POLICIES[r.name].deployable), default=None)

    @cached_property
    def certificate(self) -> FloorCertificate | ForecastFloorCertificate | None:
        """The checked certificate of bid-price's floor, or None if that policy was not run."""
        if self._prices is None:
            return None
        result = next(result for result in self.policies if result.name == "bid-price")
        certificate = self._prices.certificate(
            result.floor or Fraction(0), Fraction(result.guarantee or 0)
        )
        check_certificate(certificate)
        return certificate

    def _price_lines(self) -> Iterator[str]:
        if self._prices is None:
            raise InputError("there are no prices, as bid-price was not among the policies")
        return self._prices.lines()

    def prices(self) -> str:
        """Return the bid-price policy as the CSV table that `--prices` writes."""
        return "".join(self._price_lines())

    def _bound(self) -> Enclosure:
        return self.lp_bound.rounded(places_for(self.lp_bound.upper, 10))

    def _recommendation(self) -> list[str]:
        best = self.recommended
        if best is None or best.floor is None:
            return []
        floor = _floor_text(best.floor)
        error = f" (standard error {best.stderr:.2g})" if best.stderr else ""
        return [
            f"Recommended: {best.name}. No policy below has a better proved floor: it is sure to "
            f"earn at least {floor} in expectation, and it earned {best.mean:.7g} on average in "
            f"these runs{error}.{self._caveat(best)}"
        ]

    def _caveat(self, best: PolicyResult) -> str:
        """Name the online policy that earned most, if that is clearly more than `best` did."""
        rival = max((r for r in self.policies if r.served is not None), key=lambda r: r.mean)
        if rival.stderr is None or best.stderr is None:
            return ""
        if rival.mean - best.mean <= 2 * math.hypot(rival.stderr, best.stderr) + 1e-6 * best.mean:
            return ""
        floor = "it has no proved floor"
        if rival.floor:
            floor = f"its proved floor is {_floor_text(rival.floor)}"
        return (
            f" But {rival.name} earned clearly more in these runs, {rival.mean:.7g} against "
            f"{best.mean:.7g}; {floor}."
        )

    def _verdict(self) -> list[str]:
        online = [result for result in self.policies if result.served is not None]
        ours = [result for result in online if result.name in IN_PAPER]
        others = [result for result in online if result.name not in IN_PAPER]
        if not ours or not others:
            return []
        # A computed mean is compared only with computed ones, and a sampled one with sampled ones.
        computed = all(result.expected is not None for result in online)
        earned = {r.name: r.reward if computed else r.mean for r in online}
        paper, rival = (max((r.name for r in g), key=earned.__getitem__) for g in (ours, others))
        opening, earns = ("On this instance", "earns") if computed else ("In these runs", "earned")
        if earned[rival] <= earned[paper] * (1 + 1e-9):
            return [f"{opening} no online baseline {earns} noticeably more than {paper}."]
        if not earned[paper]:
            return [f"{opening} {rival} {earns} {earned[rival]:.7g}, and {paper} {earns} nothing."]
        excess = earned[rival] / earned[paper] - 1
        amount = f"{excess:.1%}" if excess >= 0.0005 else "slightly"
        return [f"{opening} {rival} {earns} {amount} more than {paper}."]

    def _doubts(self) -> list[str]:
        return [
            f"In {counted(result.open_runs, 'run')} the {result.name}'s choice fits but was not "
            f"shown to be the best. Over these runs the best choices average between "
            f"{result.mean:.12g} and {result.mean_upper:.12g}."
            for result in self.policies
            if result.open_runs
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
        names = [resource.name for resource in self._outline.resources]
        where = f"{len(names)} resources ({', '.join(names[:8])}{', …' * (len(names) > 8)})"
        where = where if len(names) > 1 else "one resource"
        about = f"{counted(len(self.arrived), 'query', 'queries')}, {where}"
        if isinstance(self.instance, Forecast):
            about = f"A forecast of {self.instance._described()}"
        return [
            *self._recommendation(),
            f"{about}; "
            f"{counted(self.runs, 'run')} from seed {self.seed}."
            + " The default number of runs falls with the table's length; --runs sets it."
            * self._chose_runs,
            f"LP bound (proved): {self._bound()}",
            Table(
                ["policy", "guarantee", "expected", "simulated", "std. error", "share of LP"],
                rows,
                1,
            ),
            *self._verdict(),
            *self._doubts(),
            "A guarantee is a share of the LP bound, certified unless marked ≈. The other figures "
            "are estimates: 'expected' is computed, and 'simulated' is sampled.",
            *self._policy.blocks(),
        ]

    def _rows(self) -> list[list[str]]:
        data = self.to_json()
        bounds = list(data["lp_bound"].values())
        header = [*_KEYS, "lp_bound_lower", "lp_bound_upper", *_LATER_KEYS]
        rows = [
            [*(row[key] for key in _KEYS), *bounds, *(row[key] for key in _LATER_KEYS)]
            for row in data["policies"]
        ]
        return [header, *(["" if cell is None else str(cell) for cell in row] for row in rows)]

    def to_json(self) -> dict[str, Any]:
        return {
            **self._opening().to_json(),
            "lp_bound": self._bound().to_json(),
            "runs": self.runs,
            "seed": self.seed,
            "policies": [result.to_json() for result in self.policies],
            "recommended": self.recommended and self.recommended.name,
            **self._policy.to_json(),
        }
