"""Every policy, declared once. The defaults, the help and the manual's table follow from this."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import exact_text
from certify.check.instance.tables import MAX_STATES
from certify.errors import InputError
from certify.policies import best_fit, greedy, magician, static_threshold
from certify.policies.bid_price import policy as bid_price
from certify.policies.bid_price.ladders import CHEAP_STATES
from certify.policies.magician_law import DIGITS, safe_theta
from certify.policies.option_table import OptionTable
from certify.policies.policy import Policy
from certify.policies.shared_work import Groundwork
from certify.progress import working


@dataclass(frozen=True)
class Entry:
    """How a policy is built and described, why it may not apply, and when it runs unasked."""

    build: Callable[[Groundwork], Policy]
    rule: str
    promise: str
    by_default: Callable[[Groundwork], bool]
    obstacle: Callable[[Groundwork, int], str | None] = lambda work, runs: None
    in_paper: bool = False
    deployable: bool = False  # as a RoutedPolicy


def _needs_units(work: Groundwork, _: int) -> str | None:
    if work.table.is_k_unit:
        return None
    return "it needs each resource to have one size, of which its capacity is a whole number"


def _needs_unit_density(work: Groundwork, _: int) -> str | None:
    if work.table.is_unit_density:
        return None
    return "it needs each resource's rewards to be proportional to the sizes"


def _needs_few_states(work: Groundwork, _: int) -> str | None:
    if not work.table.separable:
        return "an outcome has a choice of resource"
    if work.ladders:
        return None
    return f"its dynamic program is past the limit of {MAX_STATES:,} states; try bid-price"


def _has_cheap_program(work: Groundwork) -> bool:
    ladders = work.short_ladders if work.table.separable else None
    if ladders is None:
        return False
    pairs = zip(work.table.offered, ladders, strict=True)
    return sum((len(rows) + 1) * len(d.levels) for rows, d in pairs) <= CHEAP_STATES


POLICIES = {
    "magician": Entry(
        magician.magician,
        "Algorithm 4: LP routing, then the conservative magician on each k-unit resource",
        "γ*_k",
        by_default=lambda work: work.table.is_k_unit,
        obstacle=_needs_units,
        in_paper=True,
        deployable=True,
    ),
    "best-fit": Entry(
        best_fit.best_fit,
        "Algorithm 5: LP routing, then the best-fit magician, for any sizes",
        "0.3189",
        by_default=lambda work: not work.table.is_k_unit and not work.table.is_unit_density,
        in_paper=True,
        deployable=True,
    ),
    "unit-density": Entry(
        best_fit.unit_density,
        "Algorithm 6: best-fit with a falling γ, for rewards proportional to sizes",
        "0.3557",
        by_default=lambda work: not work.table.is_k_unit and work.table.is_unit_density,
        obstacle=_needs_unit_density,
        in_paper=True,
        deployable=True,
    ),
    "alaei": Entry(
        magician.alaeis_magician,
        "the magician at Alaei's earlier ratio",
        "1 − 1/√(k + 3)",
        by_default=lambda work: work.table.is_k_unit,
        obstacle=_needs_units,
    ),
    "static-threshold": Entry(
        static_threshold.fixed_price,
        "one fixed price on each k-unit resource (Chawla, Devanur and Lykouris)",
        "the ratio table's static threshold",
        by_default=lambda work: work.table.is_k_unit,
        obstacle=_needs_units,
    ),
    "large-small": Entry(
        best_fit.large_small,
        "only the sizes above half the capacity, or only the others",
        "1/4",
        by_default=lambda work: not work.table.is_k_unit,
    ),
    "greedy": Entry(
        greedy.greedy, "the best-paid option that fits", "none", by_default=lambda work: True
    ),
    "optimal": Entry(
        bid_price.optimal,
        "each resource's dynamic program, if no outcome has a choice of resource",
        "proved for the instance",
        by_default=_has_cheap_program,
        obstacle=_needs_few_states,
    ),
    "bid-price": Entry(
        bid_price.bid_price,
        "the option whose reward most exceeds its price, for any instance",
        "proved for the instance",
        by_default=lambda work: True,
        deployable=True,
    ),
}


def paper_policy(work: Groundwork) -> str:
    """Return the paper's policy with the best guarantee among those that fit."""
    return next(name for name, e in POLICIES.items() if e.in_paper and e.by_default(work))


def require_applicable(name: str, entry: Entry, work: Groundwork, runs: int = 1) -> None:
    """Refuse a policy that does not apply."""
    if obstacle := entry.obstacle(work, runs):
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


def build(name: str, entry: Entry, work: Groundwork) -> Policy:
    """Build a policy, and state its guarantee both as a share of the LP bound and as a reward."""
    with working(f"building {name}"):
        policy = entry.build(work)
    table = work.table
    share, bound = policy.guarantee, table.relaxation.bound
    if share is None:
        return policy
    if policy.floor is not None:
        return replace(policy, notices=policy.notices + _shortfall(name, Fraction(share), table))
    # These policies earn a share of their routing, which is worth the LP's lower bound.
    floor = share * bound.lower if isinstance(share, Fraction) else None
    if bound.width:
        share *= bound.lower / bound.upper
        share = round_down(share, DIGITS) if isinstance(share, Fraction) else share
    return replace(policy, guarantee=share, floor=floor)
