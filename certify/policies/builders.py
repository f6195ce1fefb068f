"""The catalogue's policies on a forecast, each with a floor that holds for the true model."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from certify.arithmetic.enclosure import Enclosure, round_down
from certify.arithmetic.text import counted, exact_text
from certify.check.forecast.finite import Cut, finite
from certify.check.forecast.online import programs
from certify.check.instance.parts import OutOfReachError
from certify.errors import InputError
from certify.model.forecast import Forecast
from certify.policies import catalogue
from certify.policies.forecast_rules import BookRule, Sliced, Unchanged
from certify.policies.greedy import Greedy
from certify.policies.magician_law import DIGITS
from certify.policies.option_table import OptionTable
from certify.policies.policy import Policy
from certify.policies.settings import Settings
from certify.policies.shared_work import Groundwork
from certify.progress import working
from certify.valuation import forecast_search as search
from certify.valuation.prices import MAX_PRICES, PriceBooks, price_count
from certify.valuation.relaxation import Relaxation

_ROWS = 60_000  # of the lower instance, if coarser slices and bins can keep it so short
_BINS, _FEW_BINS = 64, 8
_TIGHT = Fraction(1, 10**9)


class ForecastWork:
    """A forecast with the user's settings, and what the policies share."""

    def __init__(self, forecast: Forecast, settings: Settings, tolerance: Fraction) -> None:
        self.forecast, self._settings, self._tolerance = forecast, settings, tolerance
        self.table = OptionTable(forecast.outline)

    @cached_property
    def relaxation(self) -> Relaxation:
        """The LP relaxation of the true model."""
        return search.relaxation(self.forecast, min(self._tolerance, _TIGHT * 100))

    @cached_property
    def _program(self) -> tuple[PriceBooks, Enclosure] | str:
        """The forecast's own prices and the bounds on its online value, or why there are none."""
        if not self.table.separable:
            return "an outcome has a choice of resource"
        try:
            parts = programs(self.forecast)
            bounds, span = search.online(self.forecast, parts, self._tolerance)
        except OutOfReachError as error:
            return str(error)
        if price_count(parts, span) > MAX_PRICES:
            return f"its prices are past the limit of {MAX_PRICES:,}"
        return PriceBooks(self.forecast, parts, span), bounds

    @property
    def books(self) -> PriceBooks | None:
        """The prices of the forecast's own program, if they are within reach."""
        return None if isinstance(self._program, str) else self._program[0]

    @cached_property
    def cut(self) -> Cut:
        """Slices that lose half a percent, and fine bins, as far as the rows allow."""
        cut = Cut(Fraction(1, 100), _BINS if self.forecast.laws else 1)
        while (rows := cut.rows(self.forecast)) > _ROWS:
            if cut.bins <= _FEW_BINS and max(cut.slices(self.forecast)) > 1:
                cut = replace(cut, span=cut.span * max(2, rows // _ROWS))
            elif cut.bins > 1:
                cut = replace(cut, bins=cut.bins // 2)
            else:
                break
        return cut

    @cached_property
    def lower(self) -> Groundwork:
        """The finite instance below the forecast."""
        return Groundwork(OptionTable(finite(self.forecast, self.cut)[0]), self._settings)

    def _stand_in(self) -> str:
        slices = counted(sum(self.cut.slices(self.forecast)), "slice")
        losses = [
            f"serve only the first arrival in each of {slices}, of mean demand at most "
            f"{exact_text(self.cut.span)}"
        ] * self.forecast.poisson
        losses += [f"see a continuous reward in {counted(self.cut.bins, 'bin')}"] * bool(
            self.forecast.laws
        )
        return (
            f"the policies that need a finite instance {', and '.join(losses)}; their guarantees "
            "allow for that, and hold for the forecast itself"
        )

    def _on_lower(self, name: str) -> Policy:
        entry, table = catalogue.POLICIES[name], self.lower.table
        catalogue.require_applicable(name, entry, self.lower)
        policy, worth = entry.build(self.lower), table.relaxation.bound.lower
        share, floor = policy.guarantee, policy.floor
        if floor is None and isinstance(share, Fraction):
            floor = share * worth
        elif isinstance(share, float) and self.relaxation.bound.upper:
            share *= float(worth / self.relaxation.bound.upper)
        player = Sliced(policy.player, table, self.forecast, self.cut)
        notices = (*policy.notices, self._stand_in())
        return replace(policy, player=player, guarantee=share, floor=floor, notices=notices)

    def _priced(self, name: str) -> Policy:
        if isinstance(self._program, str):
            if name == "optimal":
                raise InputError(
                    f"the policy optimal does not apply: {self._program}; try bid-price"
                )
            policy = self._on_lower(name)
            notice = f"bid-price needs a finite instance here, as {self._program}"
            return replace(policy, notices=(notice, *policy.notices))
        books, bounds = self._program
        if name == "optimal" and bounds.width > _TIGHT * bounds.lower:
            raise InputError(
                "the policy optimal does not apply: fixed prices are not proved to be the best "
                "here; bid-price is within the --tolerance of the best"
            )
        return Policy(BookRule(self.table, books), None, float(books.floor), floor=books.floor)

    def build(self, name: str) -> Policy:
        """Build a policy. A certified guarantee is its floor's share of the true LP bound."""
        if name == "greedy":
            rule = Greedy(self.table, [grid.points for grid in self.table.grids])
            return Policy(
                Unchanged(rule, self.table, self.forecast), None, None, self.table.rounding
            )
        with working(f"building {name}"):
            policy = (
                self._priced(name) if name in ("bid-price", "optimal") else self._on_lower(name)
            )
        if policy.floor is None:
            return policy
        bound = self.relaxation.bound.upper
        return replace(
            policy, guarantee=round_down(policy.floor / bound, DIGITS) if bound else Fraction(1)
        )
