"""Who plays in a simulation: the catalogue's policies, and the prophet as their benchmark."""

from collections.abc import Iterable

from certify.errors import InputError, nearest
from certify.policies.catalogue import POLICIES, Entry, require_applicable
from certify.policies.shared_work import Groundwork
from certify.simulation import prophet


def _needs_few_runs(work: Groundwork, runs: int) -> str | None:
    units = prophet.units(work.table)
    if units is not None and sum(units) > prophet.MAX_UNITS:
        return f"the resources are past its limit of {prophet.MAX_UNITS:,} units"
    if units is None and runs * len(work.table.resource) > prophet.MAX_SOLVED_CELLS:
        return f"runs × rows is past its limit of {prophet.MAX_SOLVED_CELLS:,}; use fewer runs"
    return None


def _has_few_units(work: Groundwork) -> bool:
    units = prophet.units(work.table)
    return units is not None and len(units) == 1 and units[0] <= prophet.CHEAP_UNITS


_PROPHET = Entry(
    prophet.prophet,
    "the best choice in hindsight: a benchmark, not a policy",
    "none",
    by_default=_has_few_units,
    obstacle=_needs_few_runs,
)
*_EARLIER, _LAST = POLICIES.items()
LINEUP = dict([*_EARLIER, ("prophet", _PROPHET), _LAST])  # in the order of a report's rows


def chosen(names: Iterable[str], work: Groundwork, runs: int = 1) -> dict[str, Entry]:
    """Return the entries with these names, or with none the defaults for this instance."""
    entries = {}
    for name in map(str, names):
        if name not in LINEUP:
            raise InputError(f"unknown policy {nearest(name, LINEUP)}")
        require_applicable(name, LINEUP[name], work, runs)
        entries[name] = LINEUP[name]
    return entries or {name: entry for name, entry in LINEUP.items() if entry.by_default(work)}
