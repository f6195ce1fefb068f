"""The search for a routing and prices, which are the witness of a forecast's LP relaxation."""

from fractions import Fraction
from itertools import islice, pairwise

from certify.check.forecast.relaxation import merged, pooled, relaxation_bounds
from certify.check.forecast.rounding import Rounding, rounding_down
from certify.check.instance.relaxation import LpWitness
from certify.model.forecast import Forecast
from certify.model.instance import Outcome
from certify.policies.lp_search import relax, shortened
from certify.policies.tolerance import excess

_MOST_ROUNDS = 60


def relaxation_witness(forecast: Forecast, tolerance: Fraction) -> LpWitness:
    """Solve the LP with each law in bins, and split each law where the prices then cut it."""
    low, kinds = rounding_down(forecast), merged(forecast)
    shares = [[Fraction(0), Fraction(1)] if law else [] for _, law in kinds]
    for _ in range(_MOST_ROUNDS):
        outcomes: list[Outcome] = []
        for (outcome, law), own in zip(kinds, shares, strict=True):
            if law is None:
                outcomes.append(outcome)
                continue
            for a, b in pairwise(own):
                mean = low.decimal((low.best_share(law, b) - low.best_share(law, a)) / (b - a))
                option = outcome.options[0]._replace(reward=max(Fraction(mean), Fraction(0)))
                outcomes.append(Outcome("", outcome.probability * (b - a), (option,)))
        found = relax(pooled(forecast, outcomes)).witness
        sent, routing = iter(found.routing), []
        for own in shares:
            bins = zip(pairwise(own), islice(sent, max(len(own) - 1, 0)), strict=True)
            taken = [sum((b - a) * x for (a, b), (x,) in bins)] if own else next(sent)
            routing.append([shortened(Fraction(x)) for x in taken])
        witness = LpWitness(routing, found.prices)
        if not forecast.laws or excess(relaxation_bounds(forecast, witness), tolerance) <= 1:
            break
        for (outcome, law), own, taken in zip(kinds, shares, routing, strict=True):
            if law:
                j, _, size = outcome.options[0]
                cuts = (low.above(law, found.prices[j] * size)[0], taken[0])
                own[:] = sorted(
                    {*own, *(Fraction(Rounding(15, up=False).decimal(x)) for x in cuts)}
                )
    return witness
