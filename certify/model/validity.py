"""When numbers describe an instance."""

from fractions import Fraction

from certify.arithmetic.sums import is_at_most_one
from certify.errors import InputError, quoted
from certify.model.fare_classes import fare_classes
from certify.model.forecast import Forecast, as_forecast
from certify.model.instance import Instance, Outcome
from certify.model.laws import LAWS, Law

MAX_OPTIONS = 2_000_000


def _terms(value: object) -> tuple[int, int]:
    if not isinstance(value, Fraction):
        raise InputError(f"an instance's numbers must be Fractions, not {quoted(value)}")
    return value.as_integer_ratio()


def _query_fault(
    outcomes: tuple[Outcome, ...], capacities: list[tuple[int, int]], poisson: bool
) -> str | None:
    chances = [_terms(outcome.probability) for outcome in outcomes]
    if min(chances, default=(0,))[0] < 0:
        return f"a {'demand' if poisson else 'probability'} is negative"
    if not poisson and not is_at_most_one(chances, flint=False):
        return "the probabilities sum to more than 1"
    for _, _, options in outcomes:
        for j, reward, size in options:
            if type(j) is not int or not 0 <= j < len(capacities):
                raise InputError(f"the resource {quoted(j)} is not the index of one")
            if _terms(reward)[0] < 0:
                return "a reward is negative"
            (p, q), (over, under) = _terms(size), capacities[j]
            if not 0 <= p * under <= over * q:
                return "a size is not in [0, capacity]"
    return None


def _is_lawful(law: Law, outcome: Outcome) -> bool:
    name, parameters = law
    if (
        name not in LAWS
        or len(parameters) != len(LAWS[name])
        or min(map(_terms, parameters))[0] < 0
    ):
        return False
    varies = parameters[0] < parameters[1] if name == "uniform" else parameters[0] > 0
    return varies and [option.reward for option in outcome.options] == [law.mean]


def _law_fault(forecast: Forecast) -> str | None:
    queries = forecast.outline.queries
    if [len(query.outcomes) for query in queries] != list(map(len, forecast.laws)):
        return "the laws do not match the outcomes"
    for (name, outcomes), laws in zip(queries, forecast.laws, strict=True):
        if not all(
            law is None or _is_lawful(law, o) for law, o in zip(laws, outcomes, strict=True)
        ):
            return f"in query {quoted(name)} a law is malformed, or is not that of its one option"
    return None


def deviation_fault(forecast: Forecast) -> str | None:
    """Return why a forecast's standard deviations do not belong to it, or None if they do."""
    stated = [_terms(deviation) for deviation in forecast.deviations if deviation is not None]
    if (
        len(forecast.deviations) != len(forecast.outline.queries)
        or min(stated, default=(-1,))[0] < 0
    ):
        return "the standard deviations do not match the periods, or one is negative"
    if isinstance(reason := fare_classes(forecast), str):
        return (
            "normal demand is for classes that book in turn, with one fixed fare each, of one "
            f"size, on one resource, but {reason}"
        )
    return None


def fault_of(given: Instance | Forecast) -> str | None:
    """Return the first condition that the numbers break, or None. Malformed ones raise."""
    forecast = as_forecast(given)
    instance = forecast.outline
    if sum(len(outcome.options) for outcome in instance.outcomes) > MAX_OPTIONS:
        raise InputError(f"the instance is past the limit of {MAX_OPTIONS:,} options")
    capacities = list(map(_terms, instance.capacities))
    if not capacities or min(capacities)[0] < 0:
        return "a capacity is negative, or there is none"
    for name, outcomes in instance.queries:
        if fault := _query_fault(outcomes, capacities, forecast.poisson):
            return f"in query {quoted(name)} {fault}"
    if forecast.deviations and (fault := deviation_fault(forecast)):
        return fault
    return _law_fault(forecast) if forecast.laws else None


def validated(instance: Instance | Forecast) -> Instance | Forecast:
    """Return an instance that a user has handed in, which may come from anywhere, or refuse it."""
    if not isinstance(instance, Instance | Forecast):
        raise InputError(f"{quoted(instance)} is not an instance; make one with read_instance")
    if fault := fault_of(instance):
        raise InputError(f"this is not a valid instance: {fault}")
    return instance


MAX_REWARD = 10**100  # sums of squares must stay within a float


def require_modest_rewards(instance: Instance) -> None:
    """Refuse a reward that floats could not work with."""
    for name, outcomes in instance.queries:
        for _, _, options in outcomes:
            for _, reward, _ in options:
                if reward.numerator > MAX_REWARD and reward > MAX_REWARD:
                    raise InputError(f"query {quoted(name)}: a reward is past the limit of 1e100")
