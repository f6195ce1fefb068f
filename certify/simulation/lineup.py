"""Who plays in a simulation: the catalogue's policies, and the prophet as their benchmark."""

from collections.abc import Iterable

from certify.errors import InputError, nearest
from certify.policies.builders import Builder, require_applicable
from certify.policies.catalogue import POLICIES
from certify.policies.policy import Policy
from certify.simulation import prophet

PROPHET = "prophet"
# In the order of a report's rows. The policy to deploy is the last.
LINEUP = (*(name for name in POLICIES if name != "bid-price"), PROPHET, "bid-price")
IN_PAPER = frozenset(name for name, entry in POLICIES.items() if entry.in_paper)


def lined_up(names: Iterable[str], builder: Builder, runs: int) -> dict[str, Policy]:
    """Build the policies with these names, or with none the defaults."""
    asked = list(dict.fromkeys(map(str, names)))
    for name in asked:
        if name not in LINEUP:
            raise InputError(f"unknown policy {nearest(name, LINEUP)}")
        obstacle = prophet.obstacle(builder, runs) if name == PROPHET else builder.obstacle(name)
        require_applicable(name, obstacle)
    defaults = (
        name
        for name in LINEUP
        if (prophet.by_default(builder) if name == PROPHET else builder.by_default(name))
    )
    return {
        name: prophet.build(builder) if name == PROPHET else builder.build(name)
        for name in asked or defaults
    }
