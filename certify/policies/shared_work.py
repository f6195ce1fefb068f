"""The work that several policies start from, done once for an instance."""

from functools import cached_property

from certify.policies.bid_price.policy import FullTables
from certify.policies.option_table import OptionTable
from certify.policies.rounded_resource import RoundedResource
from certify.policies.settings import Settings


class SharedWork:
    """An instance's `table` and the user's `settings`, with what follows from them."""

    def __init__(self, table: OptionTable, settings: Settings) -> None:
        self.table, self.settings = table, settings
        self.full_tables = FullTables(table)

    @cached_property
    def rounded(self) -> list[RoundedResource]:
        """Each resource that the LP sends anything, on best-fit's lattice."""
        routed = [ids for ids in self.table.routed if len(ids)]
        return [RoundedResource(self.table, ids, self.settings.points) for ids in routed]
