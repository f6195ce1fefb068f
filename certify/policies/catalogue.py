"""The policies by name: when each applies, and which run by default."""

from collections.abc import Callable, Iterable

from certify.arithmetic.errors import InputError, nearest
from certify.policies import best_fit, lookahead, magician, prophet, static_threshold
from certify.policies.market import Market
from certify.policies.policy import Policy
from certify.policies.settings import Settings

BUILDERS: dict[str, Callable[[Market, Settings], Policy]] = {
    "magician": magician.magician,
    "best-fit": best_fit.best_fit,
    "unit-density": best_fit.unit_density,
    "alaei": magician.alaeis_magician,
    "static-threshold": static_threshold.fixed_price,
    "large-small": best_fit.large_small,
    "greedy": lookahead.greedy,
    "optimal": lookahead.optimal,
    "prophet": prophet.prophet,
}
PAPER = ("magician", "best-fit", "unit-density")


def _obstacle(name: str, market: Market, runs: int) -> str | None:
    """Return why a policy cannot run on this instance, if it cannot."""
    if name in ("magician", "alaei", "static-threshold") and not market.is_k_unit:
        return "it needs each resource to have one size, of which its capacity is a whole number"
    if name == "unit-density" and not market.is_unit_density:
        return "it needs each resource's rewards to be proportional to the sizes"
    if name == "optimal" and not market.separable:
        return "an outcome has a choice of resource"
    if name == "optimal" and lookahead.state_count(market) > lookahead.MAX_STATES:
        return f"its dynamic program is past the limit of {lookahead.MAX_STATES:,} states"
    if name == "prophet":
        units = prophet.units(market)
        if units is not None and sum(units) > prophet.MAX_UNITS:
            return f"the resources are past its limit of {prophet.MAX_UNITS:,} units"
        if units is None and runs * len(market.choices) > prophet.MAX_SOLVED_CELLS:
            return f"runs × rows is past its limit of {prophet.MAX_SOLVED_CELLS:,}; use fewer runs"
    return None


def paper_policy(market: Market) -> str:
    """Return the paper's policy with the best guarantee among those that fit."""
    if market.is_k_unit:
        return "magician"
    return "unit-density" if market.is_unit_density else "best-fit"


def default_names(market: Market) -> list[str]:
    """Return the paper's policy that fits, and the baselines that apply and are cheap."""
    names = [paper_policy(market)]
    names += ["alaei", "static-threshold"] if market.is_k_unit else ["large-small"]
    names.append("greedy")
    if market.separable and lookahead.state_count(market) <= lookahead.CHEAP_STATES:
        names.append("optimal")
    units = prophet.units(market)
    if units is not None and len(units) == 1 and units[0] <= prophet.CHEAP_UNITS:
        names.append("prophet")
    return names


def validated_names(names: Iterable[str], market: Market, runs: int = 1) -> list[str]:
    """Return the distinct names, or refuse one that is unknown or does not apply."""
    distinct = list(dict.fromkeys(names))
    for name in distinct:
        if name not in BUILDERS:
            raise InputError(f"unknown policy {nearest(str(name), BUILDERS)}")
        if obstacle := _obstacle(name, market, runs):
            raise InputError(f"the policy {name} does not apply: {obstacle}")
    return distinct
