"""Every policy, declared once. The defaults, the help and the manual's table follow from this."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.progress import working
from certify.arithmetic.text import exact_text
from certify.check.instance.tables import MAX_STATES
from certify.errors import InputError, nearest
from certify.policies import best_fit, bid_price, greedy, magician, static_threshold
from certify.policies.parts.ladders import exact_ladders
from certify.policies.parts.magician_law import DIGITS, safe_theta
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.relaxation.option_table import Market
from certify.simulation import prophet


@dataclass(frozen=True)
class Entry:
    """How a policy is built and described, why it may not apply, and when it runs unasked."""

    build: Callable[[Market, Settings], Policy]
    rule: str
    promise: str
    by_default: Callable[[Market], bool]
    obstacle: Callable[[Market, int], str | None] = lambda market, runs: None
    in_paper: bool = False
    deployable: bool = False  # as a RoutedPolicy


def _needs_units(market: Market, _: int) -> str | None:
    if market.is_k_unit:
        return None
    return "it needs each resource to have one size, of which its capacity is a whole number"


def _needs_unit_density(market: Market, _: int) -> str | None:
    if market.is_unit_density:
        return None
    return "it needs each resource's rewards to be proportional to the sizes"


def _needs_few_states(market: Market, _: int) -> str | None:
    if not market.separable:
        return "an outcome has a choice of resource"
    if exact_ladders(market, bid_price.DEFAULT_STATES) or exact_ladders(market, MAX_STATES):
        return None
    return f"its dynamic program is past the limit of {MAX_STATES:,} states; try bid-price"


def _has_cheap_program(market: Market) -> bool:
    ladders = exact_ladders(market, bid_price.DEFAULT_STATES) if market.separable else None
    if ladders is None:
        return False
    pairs = zip(market.offered, ladders, strict=True)
    return sum((len(rows) + 1) * len(d.levels) for rows, d in pairs) <= bid_price.CHEAP_STATES


def _needs_few_runs(market: Market, runs: int) -> str | None:
    units = prophet.units(market)
    if units is not None and sum(units) > prophet.MAX_UNITS:
        return f"the resources are past its limit of {prophet.MAX_UNITS:,} units"
    if units is None and runs * len(market.resource) > prophet.MAX_SOLVED_CELLS:
        return f"runs × rows is past its limit of {prophet.MAX_SOLVED_CELLS:,}; use fewer runs"
    return None


def _has_few_units(market: Market) -> bool:
    units = prophet.units(market)
    return units is not None and len(units) == 1 and units[0] <= prophet.CHEAP_UNITS


POLICIES = {
    "magician": Entry(
        magician.magician,
        "Algorithm 4: LP routing, then the conservative magician on each k-unit resource",
        "γ*_k",
        by_default=lambda market: market.is_k_unit,
        obstacle=_needs_units,
        in_paper=True,
        deployable=True,
    ),
    "best-fit": Entry(
        best_fit.best_fit,
        "Algorithm 5: LP routing, then the best-fit magician, for any sizes",
        "0.3189",
        by_default=lambda market: not market.is_k_unit and not market.is_unit_density,
        in_paper=True,
        deployable=True,
    ),
    "unit-density": Entry(
        best_fit.unit_density,
        "Algorithm 6: best-fit with a falling γ, for rewards proportional to sizes",
        "0.3557",
        by_default=lambda market: not market.is_k_unit and market.is_unit_density,
        obstacle=_needs_unit_density,
        in_paper=True,
        deployable=True,
    ),
    "alaei": Entry(
        magician.alaeis_magician,
        "the magician at Alaei's earlier ratio",
        "1 − 1/√(k + 3)",
        by_default=lambda market: market.is_k_unit,
        obstacle=_needs_units,
    ),
    "static-threshold": Entry(
        static_threshold.fixed_price,
        "one fixed price on each k-unit resource (Chawla, Devanur and Lykouris)",
        "the ratio table's static threshold",
        by_default=lambda market: market.is_k_unit,
        obstacle=_needs_units,
    ),
    "large-small": Entry(
        best_fit.large_small,
        "only the sizes above half the capacity, or only the others",
        "1/4",
        by_default=lambda market: not market.is_k_unit,
    ),
    "greedy": Entry(
        greedy.greedy, "the best-paid option that fits", "none", by_default=lambda market: True
    ),
    "optimal": Entry(
        bid_price.optimal,
        "each resource's dynamic program, if no outcome has a choice of resource",
        "proved for the instance",
        by_default=_has_cheap_program,
        obstacle=_needs_few_states,
    ),
    "prophet": Entry(
        prophet.prophet,
        "the best choice in hindsight: a benchmark, not a policy",
        "none",
        by_default=_has_few_units,
        obstacle=_needs_few_runs,
    ),
    "bid-price": Entry(
        bid_price.bid_price,
        "the option whose reward most exceeds its price, for any instance",
        "proved for the instance",
        by_default=lambda market: True,
        deployable=True,
    ),
}


def default_names(market: Market) -> list[str]:
    """Return the paper's policy that fits, the baselines that are cheap, and bid-price."""
    return [name for name, entry in POLICIES.items() if entry.by_default(market)]


def paper_policy(market: Market) -> str:
    """Return the paper's policy with the best guarantee among those that fit."""
    return next(name for name, e in POLICIES.items() if e.in_paper and e.by_default(market))


def validated_names(names: Iterable[str], market: Market, runs: int = 1) -> list[str]:
    """Return the distinct names, or refuse one that is unknown or does not apply."""
    distinct = list(dict.fromkeys(map(str, names)))
    for name in distinct:
        if name not in POLICIES:
            raise InputError(f"unknown policy {nearest(name, POLICIES)}")
        if obstacle := POLICIES[name].obstacle(market, runs):
            raise InputError(f"the policy {name} does not apply: {obstacle}")
    return distinct


def _shortfall(name: str, share: Fraction, market: Market) -> tuple[str, ...]:
    """Return a notice if a floor is under the paper's guarantee, as only rounding can make it."""
    if market.is_k_unit:
        pairs = zip(market.grids, market.routed, strict=True)
        k = min((grid.points for grid, stream in pairs if len(stream)), default=0)
        if 9 * k * (1 - share) ** 2 <= 1:  # γ*_k is below 1 − 1/(3√k), and need not be computed
            return ()
        ratio = safe_theta(k)
    else:
        ratio = best_fit.worst_case(unit_density=market.is_unit_density)
    if share >= ratio:
        return ()
    return (
        f"rounding leaves the guarantee of {name} at {exact_text(share)}, under the paper's "
        f"{exact_text(ratio)}; more --points may raise it",
    )


def build(name: str, market: Market, settings: Settings) -> Policy:
    """Build a policy, and state its guarantee both as a share of the LP bound and as a reward."""
    with working(f"building {name}"):
        policy = POLICIES[name].build(market, settings)
    share, bound = policy.guarantee, market.relaxation.bound
    if share is None:
        return policy
    if policy.floor is not None:
        return replace(policy, notices=policy.notices + _shortfall(name, Fraction(share), market))
    # These policies earn a share of their routing, which is worth the LP's lower bound.
    floor = share * bound.lower if isinstance(share, Fraction) else None
    if not market.relaxation.is_close:
        share *= bound.lower / bound.upper
        share = round_down(share, DIGITS) if isinstance(share, Fraction) else share
    return replace(policy, guarantee=share, floor=floor)
