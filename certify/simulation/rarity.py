"""Whether the runs are too few to show what an instance's rarest outcomes are worth."""

from collections.abc import Iterator

from certify.arithmetic.text import counted
from certify.policies.option_table import OptionTable

_FEW = 5  # arrivals in all the runs together
_RARE = 0.01  # the chance in one run
_NOTABLE = 0.02  # of the LP's value


def rarity_notices(table: OptionTable, runs: int) -> Iterator[str]:
    """Yield a notice if best-paid outcomes that the runs may well miss carry much of the value."""
    best_first = (-table.reward).argsort(kind="stable")
    chances = (table.chance * table.share)[best_first]
    worth = chances * table.reward[best_first]
    missed = worth[chances.cumsum() < min(_FEW / runs, _RARE)].sum()
    if missed > _NOTABLE * worth.sum():
        yield (
            f"about {missed / worth.sum():.0%} of the LP bound comes from outcomes so rare that "
            f"{counted(runs, 'run')} may miss them, so the simulated means and their standard "
            "errors can be far off; give more --runs, or go by the floors and 'expected'"
        )
