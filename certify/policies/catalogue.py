"""Every policy, declared once. The defaults, the help and the manual's table follow from this."""

from collections.abc import Callable
from dataclasses import dataclass

from certify.check.instance.tables import MAX_TABLE_STATES
from certify.policies import best_fit, greedy, magician, static_threshold
from certify.policies.bid_price.ladders import CHEAP_STATES
from certify.policies.bid_price.policy import bid_price, optimal
from certify.policies.policy import Policy
from certify.policies.shared_work import SharedWork


@dataclass(frozen=True)
class PolicyEntry:
    """How a policy is built and described, why it may not apply, and when it runs unasked."""

    build: Callable[[SharedWork], Policy]
    rule: str
    promise: str
    by_default: Callable[[SharedWork], bool]
    obstacle: Callable[[SharedWork], str | None] = lambda work: None
    in_paper: bool = False
    deployable: bool = False  # as a RoutedPolicy


def _needs_units(work: SharedWork) -> str | None:
    if work.table.is_k_unit:
        return None
    return "it needs each resource to have one size, of which its capacity is a whole number"


def _needs_unit_density(work: SharedWork) -> str | None:
    if work.table.is_unit_density:
        return None
    return "it needs each resource's rewards to be proportional to the sizes"


def _needs_few_states(work: SharedWork) -> str | None:
    if not work.table.separable:
        return "an outcome has a choice of resource"
    if work.full_tables.ladders:
        return None
    return f"its dynamic program is past the limit of {MAX_TABLE_STATES:,} states; try bid-price"


def _has_cheap_program(work: SharedWork) -> bool:
    ladders = work.full_tables.short_ladders if work.table.separable else None
    if ladders is None:
        return False
    pairs = zip(work.table.offered, ladders, strict=True)
    return sum((len(rows) + 1) * len(d.levels) for rows, d in pairs) <= CHEAP_STATES


POLICIES = {
    "magician": PolicyEntry(
        magician.magician,
        "Algorithm 4: LP routing, then the conservative magician on each k-unit resource",
        "γ*_k",
        by_default=lambda work: work.table.is_k_unit,
        obstacle=_needs_units,
        in_paper=True,
        deployable=True,
    ),
    "best-fit": PolicyEntry(
        best_fit.best_fit,
        "Algorithm 5: LP routing, then the best-fit magician, for any sizes",
        "0.3189",
        by_default=lambda work: not work.table.is_k_unit and not work.table.is_unit_density,
        in_paper=True,
        deployable=True,
    ),
    "unit-density": PolicyEntry(
        best_fit.unit_density,
        "Algorithm 6: best-fit with a falling γ, for rewards proportional to sizes",
        "0.3557",
        by_default=lambda work: not work.table.is_k_unit and work.table.is_unit_density,
        obstacle=_needs_unit_density,
        in_paper=True,
        deployable=True,
    ),
    "alaei": PolicyEntry(
        magician.alaeis_magician,
        "the magician at Alaei's earlier ratio",
        "1 − 1/√(k + 3)",
        by_default=lambda work: work.table.is_k_unit,
        obstacle=_needs_units,
    ),
    "static-threshold": PolicyEntry(
        static_threshold.fixed_price,
        "one fixed price on each k-unit resource (Chawla, Devanur and Lykouris)",
        "the ratio table's static threshold",
        by_default=lambda work: work.table.is_k_unit,
        obstacle=_needs_units,
    ),
    "large-small": PolicyEntry(
        best_fit.large_small,
        "only the sizes above half the capacity, or only the others",
        "1/4",
        by_default=lambda work: not work.table.is_k_unit,
    ),
    "greedy": PolicyEntry(
        greedy.greedy, "the best-paid option that fits", "none", by_default=lambda work: True
    ),
    "optimal": PolicyEntry(
        lambda work: optimal(work.full_tables),
        "each resource's dynamic program, if no outcome has a choice of resource",
        "proved for the instance",
        by_default=_has_cheap_program,
        obstacle=_needs_few_states,
    ),
    "bid-price": PolicyEntry(
        lambda work: bid_price(work.full_tables, work.settings.points),
        "the option whose reward most exceeds its price, for any instance",
        "proved for the instance",
        by_default=lambda work: True,
        deployable=True,
    ),
}
