"""One-sided bounds on the laws of a forecast, in decimal arithmetic that rounds one way."""

import math
from collections.abc import Collection, Iterator
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cached_property
from itertools import count, islice

from certify.arithmetic import fixed_point
from certify.check.certificate import require
from certify.check.instance.parts import OutOfReachError, common_denominator
from certify.model.forecast import Forecast
from certify.model.laws import Law

MAX_WORKING_DIGITS = 600
MAX_DEMAND = 10**15  # in all
MAX_REWARD_BITS = 5000  # of the rewards' common denominator

_PRICE_FIGURES = 12


def working_digits(forecast: Forecast) -> int:
    """Return a precision that leaves 40 figures, whatever the magnitudes. Any is sound."""
    queries = [
        (forecast.outline.queries[t].outcomes, count) for t, count in forecast._stretches.items()
    ]
    outcomes = [outcome for own, _ in queries for outcome in own]
    if sum(count * math.ceil(o.probability) for own, count in queries for o in own) > MAX_DEMAND:
        raise OutOfReachError(f"the total demand is past the limit of {MAX_DEMAND:.0e}")
    columns = ((o.probability for o in outcomes), (x.reward for o in outcomes for x in o.options))
    bits = sum(
        max((abs(x.numerator.bit_length() - x.denominator.bit_length()) for x in column), default=0)
        for column in columns
    )
    if (digits := 40 + bits * 2 // 3) > MAX_WORKING_DIGITS:
        raise OutOfReachError(
            f"its numbers need more than the limit of {MAX_WORKING_DIGITS} digits"
        )
    return digits


class Rounding:
    """Every result is a lower bound, or with `up` an upper bound. So are the `context`'s.

    With `count_digits`, the limits on work take long numbers to cost more than short ones.
    """

    def __init__(self, digits: int, *, up: bool, count_digits: bool = True) -> None:
        self.digits, self.up = digits, up
        self.counted_digits = digits if count_digits else 0
        self.slowdown = max(1, self.counted_digits**2 // 12_000)  # of a series, or a long product
        rounding = ROUND_CEILING if up else ROUND_FLOOR
        self.context = Context(digits, rounding, MIN_EMIN, MAX_EMAX)
        self.one: int = 10**digits  # a chance of 1, where chances are whole numbers
        self._bits = self.one.bit_length() + fixed_point.GUARD_BITS
        self._error = fixed_point.ERROR if up else -fixed_point.ERROR

    @cached_property
    def opposite(self) -> "Rounding":
        """The side that rounds the other way."""
        return Rounding(self.digits, up=not self.up)

    def divide(self, over: int, under: int) -> int:
        """Return a quotient as a whole number."""
        return -(-over // under) if self.up else over // under

    def decimal(self, value: Fraction) -> Decimal:
        """Return a fraction as a decimal."""
        return self.context.divide(value.numerator, value.denominator)

    def whole(self, chance: Decimal) -> int:
        """Return a chance in multiples of 1/`one`."""
        return int(self.context.to_integral_value(self.context.scaleb(chance, self.digits)))

    def _nudged(self, nearest: Decimal) -> Decimal:
        """`exp` rounds to the nearest decimal, whatever the context says."""
        return self.context.next_plus(nearest) if self.up else self.context.next_minus(nearest)

    def decay(self, over: int, under: int) -> Decimal:
        """Return e^(−over/under), for a ratio that is not negative."""
        if not over:
            return Decimal(1)
        return max(self._nudged(self.context.exp(self.context.divide(-over, under))), Decimal(0))

    def poisson(self, mean: Fraction) -> Iterator[Decimal]:
        """Yield P(N = 0), P(N = 1), … for a Poisson number N."""
        chance, rate = self.decay(*mean.as_integer_ratio()), self.decimal(mean)
        for n in count(1):
            yield chance
            chance = self.context.divide(self.context.multiply(chance, rate), n)

    def poisson_cut(self, mean: Fraction, terms: int) -> tuple[list[int], int]:
        """Return P(N = n) for each n < `terms`, and P(N >= terms), all times `one`."""
        own, opposite = (
            list(map(side.whole, islice(side.poisson(mean), terms)))
            for side in (self, self.opposite)
        )
        return own, max(self.one - sum(opposite), 0)

    def tail_cost(self, law: Law) -> int:
        """Return about how many products of two integers one `tail` costs."""
        return 5 if law.name == "uniform" else 40 * self.slowdown

    def tail(self, name: str, first: int, last: int, price: int) -> tuple[int, int]:
        """Return P(R >= price) and E[(R − price)⁺], both times `one`.

        R has the law of this name, and of this first and last parameter. The price is not negative.
        """
        if name == "exponential":
            near = max(fixed_point.decay(price, last, self._bits) + self._error, 0)
            chance = self.divide(near * self.one, 1 << self._bits) if price else self.one
            return chance, chance * last
        if price <= first:
            return self.one, self.one // 2 * (first + last - 2 * price)
        above, width = max(last - price, 0), last - first
        return self.divide(self.one * above, width), self.divide(self.one * above**2, 2 * width)

    def above(self, law: Law, price: Fraction) -> tuple[Fraction, Fraction]:
        """Return P(R >= price) and E[(R − price)⁺] as fractions."""
        numbers = (law.parameters[0], law.parameters[-1], price)
        scale = math.lcm(*(x.denominator for x in numbers))
        chance, excess = self.tail(
            law.name, *(x.numerator * scale // x.denominator for x in numbers)
        )
        return Fraction(chance, self.one), Fraction(excess, self.one * scale)

    def quantile(self, law: Law, share: Fraction) -> Fraction:
        """Return the reward that is exceeded with this chance, which is in (0, 1]."""
        first, last = law.parameters[0], law.parameters[-1]
        if law.name == "uniform":
            return last - (last - first) * share
        if share == 1:
            return Fraction(0)
        near = fixed_point.log(share.denominator, share.numerator, self._bits)
        return last * Fraction(max(near + self._error, 0), 1 << self._bits)

    def best_share(self, law: Law, share: Fraction) -> Fraction:
        """Return the mean reward from taking only the best `share` of the draws."""
        if not share:
            return share
        edge, last = self.quantile(law, share), law.parameters[-1]
        return share * ((edge + last) / 2 if law.name == "uniform" else edge + last)


def rounding_down(forecast: Forecast, *, count_digits: bool = True) -> Rounding:
    """Return the lower side, at a precision that suits a forecast with no normal demand."""
    require(not forecast.deviations, "this witness is not one for normal demand")
    return Rounding(working_digits(forecast), up=False, count_digits=count_digits)


def poisson_cutoff(mean: Fraction) -> int:
    """Return a count that a Poisson number hardly ever reaches. Not a bound."""
    return math.ceil(mean) + 8 * math.isqrt(math.ceil(mean)) + 12


def fine_units(
    rewards: Collection[Fraction], others: Collection[Fraction] = ()
) -> tuple[Fraction, int]:
    """Return the tick of a price, and a common denominator of it and of all these amounts."""
    least = min(rewards)
    figures = (least.numerator.bit_length() - least.denominator.bit_length()) * 3 // 10
    tick = Fraction(10) ** (figures - _PRICE_FIGURES)
    common = common_denominator([tick, *rewards, *others], "the rewards")
    if common.bit_length() > MAX_REWARD_BITS:
        raise OutOfReachError(
            f"the rewards have a common denominator past {MAX_REWARD_BITS:,} bits"
        )
    return tick, common
