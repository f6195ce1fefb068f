"""The catalogue's policies on a forecast, each with a floor that holds for the true model."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import counted, exact_text
from certify.check.forecast.finite import Discretisation, finite_instance
from certify.check.forecast.values import ForecastRelaxation, ForecastValues
from certify.check.instance.parts import OutOfReachError
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.policies.bid_price.class_prices import ClassPrices, ProtectionRule
from certify.policies.bid_price.forecast_rule import SlicePriceRule
from certify.policies.bid_price.proofs import InstancePrices, LowerInstancePrices, ProgramPrices
from certify.policies.bid_price.slice_prices import MAX_PRICES, SlicePrices, price_count
from certify.policies.bid_price.slice_search import online_witness
from certify.policies.builders import Builder, InstanceBuilder, require_applicable
from certify.policies.catalogue import POLICIES
from certify.policies.forecast_lp_search import relaxation_witness
from certify.policies.forecast_rules import LowerInstanceRule, OutlineRule
from certify.policies.greedy import Greedy
from certify.policies.magician_law import DIGITS
from certify.policies.option_table import OptionTable
from certify.policies.policy import Player, Policy
from certify.policies.settings import Settings
from certify.policies.shared_work import SharedWork

_ROWS = 60_000  # of the lower instance, if coarser slices and bins can keep it so short
_BINS, _FEW_BINS = 64, 8
_TIGHT = Fraction(1, 10**9)
_NOT_QUERIES = (
    "the requests of a normal demand are not independent queries, so it has no guarantee here; try "
    "bid-price, or --demand poisson"
)


class ForecastBuilder(Builder):
    """The policies of a forecast. Those that need a finite instance get the one below it."""

    def __init__(self, forecast: Forecast, settings: Settings, tolerance: Fraction) -> None:
        self.forecast, self._settings, self._tolerance = forecast, settings, tolerance
        self._values = ForecastValues(forecast)
        self.table = OptionTable(self._values.with_mean_demands(up=False).outline)

    @cached_property
    def relaxation(self) -> ForecastRelaxation:
        tolerance = min(self._tolerance, _TIGHT * 100)
        witness = relaxation_witness(self._values.with_mean_demands(up=False), tolerance)
        return ForecastRelaxation(self.forecast, witness)

    @property
    def is_solved(self) -> bool:
        return self.relaxation.bound.width * 10**6 <= self.relaxation.bound.upper

    @cached_property
    def _program(self) -> ProgramPrices | str:
        """The forecast's own prices, or why there are none."""
        values = self._values
        if not (self.table.separable or values.classes):
            return "an outcome has a choice of resource"
        try:
            witness = online_witness(values, self._tolerance)
        except OutOfReachError as error:
            return str(error)
        if values.classes:
            return ProgramPrices(self.relaxation, witness, ClassPrices(values.classes))
        if price_count(values.programs, witness) > MAX_PRICES:
            return f"its prices are past the limit of {MAX_PRICES:,}"
        prices = SlicePrices(self.forecast, values.programs, witness)
        return ProgramPrices(self.relaxation, witness, prices)

    @cached_property
    def cut(self) -> Discretisation:
        """Slices that lose half a percent, and fine bins, as far as the rows allow."""
        cut = Discretisation(Fraction(1, 100), _BINS if self.forecast.laws else 1)
        while (rows := cut.rows(self.forecast)) > _ROWS:
            if cut.bins <= _FEW_BINS and max(cut.slices(self.forecast)) > 1:
                cut = replace(cut, span=cut.span * max(2, rows // _ROWS))
            elif cut.bins > 1:
                cut = replace(cut, bins=cut.bins // 2)
            else:
                break
        return cut

    @cached_property
    def finite(self) -> SharedWork:
        return SharedWork(OptionTable(finite_instance(self.forecast, self.cut)[0]), self._settings)

    def _stand_in(self) -> str:
        slices = counted(sum(self.cut.slices(self.forecast)), "slice")
        losses = [
            f"serve only the first arrival in each of {slices}, of mean demand at most "
            f"{exact_text(self.cut.span)}"
        ] * self.forecast.poisson
        losses += [f"are built for a continuous reward in {counted(self.cut.bins, 'bin')}"] * bool(
            self.forecast.laws
        )
        return (
            f"the policies that need a finite instance {', and '.join(losses)}; their guarantees "
            "allow for that, and hold for the forecast itself"
        )

    def by_default(self, name: str) -> bool:
        if self.forecast.deviations:
            return name in ("greedy", "bid-price")
        return name != "optimal" and super().by_default(name)

    def paper_policy(self) -> str:
        return "bid-price" if self.forecast.deviations else super().paper_policy()

    def obstacle(self, name: str) -> str | None:
        if name in ("greedy", "bid-price"):
            return None
        if name != "optimal":
            return _NOT_QUERIES if self.forecast.deviations else super().obstacle(name)
        if isinstance(self._program, str):
            return f"{self._program}; try bid-price"
        bounds = self._values.online(self._program.witness)
        if bounds.width > _TIGHT * bounds.lower:
            return (
                "fixed prices are not proved to be the best here; bid-price is within the "
                "--tolerance of the best"
            )
        return None

    def _on_lower(self, name: str) -> Policy:
        policy, table = POLICIES[name].build(self.finite), self.finite.table
        share, floor, worth = policy.guarantee, policy.floor, table.relaxation.bound.lower
        if floor is None and isinstance(share, Fraction):
            floor = share * worth
        elif isinstance(share, float) and self.relaxation.bound.upper:
            share *= float(worth / self.relaxation.bound.upper)
        prices = None
        if isinstance(policy.prices, InstancePrices):
            prices = LowerInstancePrices(self.relaxation, self.cut, policy.prices)
        player = LowerInstanceRule(policy.player, table, self.forecast, self.cut)
        notices = (*policy.notices, self._stand_in())
        # Bid prices see a drawn reward itself, and so earn more than on its bin.
        expected = None if prices and self.forecast.laws else policy.expected
        return Policy(player, share, expected, notices, floor=floor, prices=prices)

    def _priced(self, name: str) -> Policy:
        if isinstance(self._program, str):
            if self.forecast.deviations:
                require_applicable(name, self._program)
            policy = self._on_lower(name)
            notice = f"bid-price needs a finite instance here, as {self._program}"
            return replace(policy, notices=(notice, *policy.notices))
        own = self._program.prices
        rule: Player = (
            ProtectionRule(self.table, own)
            if isinstance(own, ClassPrices)
            else SlicePriceRule(self.table, own)
        )
        return Policy(rule, None, float(own.floor), floor=own.floor, prices=self._program)

    def _built(self, name: str) -> Policy:
        if name == "greedy":
            rule = Greedy(self.table, [grid.points for grid in self.table.grids])
            player = OutlineRule(rule, self.table, self.forecast)
            return Policy(player, None, None, self.table.rounding)
        policy = self._priced(name) if name in ("bid-price", "optimal") else self._on_lower(name)
        if policy.floor is None:
            return policy
        # A certified guarantee is the floor's share of the true LP bound.
        bound = self.relaxation.bound.upper
        share = round_down(policy.floor / bound, DIGITS) if bound else Fraction(1)
        return replace(policy, guarantee=share)


def builder_for(given: Instance | Forecast, settings: Settings, tolerance: Fraction) -> Builder:
    """Return the builder of an instance or of a forecast."""
    if isinstance(given, Forecast):
        return ForecastBuilder(given, settings, tolerance)
    return InstanceBuilder(given, settings)
