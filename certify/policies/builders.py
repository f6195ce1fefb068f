"""Building the catalogue's policies, for an instance or for a forecast."""

from abc import ABC, abstractmethod
from dataclasses import replace
from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import exact_text
from certify.check.forecast.values import ForecastRelaxation
from certify.check.instance.relaxation import Relaxation
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.policies import best_fit
from certify.policies.catalogue import POLICIES
from certify.policies.lp_search import is_close
from certify.policies.magician_law import DIGITS, safe_theta
from certify.policies.option_table import OptionTable
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.policies.shared_work import SharedWork
from certify.progress import working


class Builder(ABC):
    """Builds policies by name. `table` has the options of the `forecast`, which may be finite."""

    forecast: Forecast
    table: OptionTable

    @property
    @abstractmethod
    def relaxation(self) -> Relaxation | ForecastRelaxation:
        """The LP, of whose bound each guarantee is a share."""

    @property
    @abstractmethod
    def finite(self) -> SharedWork:
        """The finite instance on which the paper's policies are built."""

    @abstractmethod
    def _built(self, name: str) -> Policy: ...

    @property
    def is_solved(self) -> bool:
        """Whether the LP's bounds are as close as they should be."""
        return is_close(self.relaxation.bound)

    def by_default(self, name: str) -> bool:
        """Whether a policy runs unasked."""
        return POLICIES[name].by_default(self.finite)

    def obstacle(self, name: str) -> str | None:
        """Return why a policy does not apply, or None if it does."""
        return POLICIES[name].obstacle(self.finite)

    def paper_policy(self) -> str:
        """Return the paper's policy with the best guarantee among those that fit."""
        return next(name for name, e in POLICIES.items() if e.in_paper and self.by_default(name))

    def build(self, name: str) -> Policy:
        """Build a policy, with its guarantee both as a share of the LP bound and as a reward."""
        require_applicable(name, self.obstacle(name))
        with working(f"building {name}"):
            return self._built(name)


def require_applicable(name: str, obstacle: str | None) -> None:
    """Refuse a policy that has an obstacle."""
    if obstacle:
        raise InputError(f"the policy {name} does not apply: {obstacle}")


def _shortfall(name: str, share: Fraction, table: OptionTable) -> tuple[str, ...]:
    """Return a notice if a floor is under the paper's guarantee, which full tables never are."""
    if table.is_k_unit:
        pairs = zip(table.grids, table.routed, strict=True)
        k = min((grid.points for grid, stream in pairs if len(stream)), default=0)
        if 9 * k * (1 - share) ** 2 <= 1:  # γ*_k is below 1 − 1/(3√k), and need not be computed
            return ()
        ratio = safe_theta(k)
    else:
        ratio = best_fit.worst_case(unit_density=table.is_unit_density)
    if share >= ratio:
        return ()
    return (
        f"small tables leave the guarantee of {name} at {exact_text(share)}, under the paper's "
        f"{exact_text(ratio)}; more --points may raise it",
    )


class InstanceBuilder(Builder):
    """The policies of a finite instance."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        self.forecast, self.table = Forecast(instance), OptionTable(instance)
        self._work = SharedWork(self.table, settings)

    @property
    def relaxation(self) -> Relaxation:
        return self.table.relaxation

    @property
    def finite(self) -> SharedWork:
        return self._work

    def _built(self, name: str) -> Policy:
        policy = POLICIES[name].build(self._work)
        share, bound = policy.guarantee, self.relaxation.bound
        if share is None:
            return policy
        if policy.floor is not None:
            notices = policy.notices + _shortfall(name, Fraction(share), self.table)
            return replace(policy, notices=notices)
        # These policies earn a share of their routing, which is worth the LP's lower bound.
        floor = share * bound.lower if isinstance(share, Fraction) else None
        if bound.width:
            share *= bound.lower / bound.upper
            share = round_down(share, DIGITS) if isinstance(share, Fraction) else share
        return replace(policy, guarantee=share, floor=floor)
