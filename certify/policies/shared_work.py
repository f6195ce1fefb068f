"""The work that several policies start from, done once for an instance."""

from functools import cached_property

from certify.check.instance.tables import MAX_STATES, Ladder
from certify.policies.bid_price.ladders import DEFAULT_STATES, exact_ladders
from certify.policies.bid_price.rule import PriceRule
from certify.policies.bid_price.search import full_witness
from certify.policies.bid_price.tables import PriceTables
from certify.policies.option_table import OptionTable
from certify.policies.rounded_resource import RoundedResource
from certify.policies.settings import Settings


class Groundwork:
    """An instance's `table` and the user's `settings`, with what follows from them."""

    def __init__(self, table: OptionTable, settings: Settings) -> None:
        self.table, self.settings = table, settings

    @cached_property
    def short_ladders(self) -> list[Ladder] | None:
        """Ladders that round no size, if their full tables are small."""
        return exact_ladders(self.table, DEFAULT_STATES)

    @cached_property
    def ladders(self) -> list[Ladder] | None:
        """Ladders that round no size, if their full tables are within the checker's limit."""
        return self.short_ladders or exact_ladders(self.table, MAX_STATES)

    @cached_property
    def full_prices(self) -> PriceRule:
        """The rule that plays the full tables on `ladders`."""
        return PriceRule(self.table, PriceTables(full_witness(self.table, self.ladders or [])))

    @cached_property
    def rounded(self) -> list[RoundedResource]:
        """Each resource that the LP sends anything, on best-fit's lattice."""
        routed = [ids for ids in self.table.routed if len(ids)]
        return [RoundedResource(self.table, ids, self.settings.points) for ids in routed]
