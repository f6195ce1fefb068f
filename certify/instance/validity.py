"""When numbers describe an instance."""

from fractions import Fraction

from certify.errors import InputError, quoted
from certify.instance.model import Instance, Outcome

MAX_OPTIONS = 2_000_000


def _terms(value: object) -> tuple[int, int]:
    if not isinstance(value, Fraction):
        raise InputError(f"an instance's numbers must be Fractions, not {quoted(value)}")
    return value.as_integer_ratio()


def _query_fault(outcomes: tuple[Outcome, ...], capacities: list[tuple[int, int]]) -> str | None:
    chances = [outcome.probability for outcome in outcomes]
    if any(_terms(chance)[0] < 0 for chance in chances):
        return "a probability is negative"
    if chances and sum(chances[1:], chances[0]) > 1:
        return "the probabilities sum to more than 1"
    for j, reward, size in (option for outcome in outcomes for option in outcome.options):
        if type(j) is not int or not 0 <= j < len(capacities):
            raise InputError(f"the resource {quoted(j)} is not the index of one")
        if _terms(reward)[0] < 0:
            return "a reward is negative"
        (p, q), (over, under) = _terms(size), capacities[j]
        if not 0 <= p * under <= over * q:
            return "a size is not in [0, capacity]"
    return None


def fault_of(instance: Instance) -> str | None:
    """Return the first condition that the numbers break, or None. Malformed ones raise."""
    if sum(len(outcome.options) for outcome in instance.outcomes) > MAX_OPTIONS:
        raise InputError(f"the instance is past the limit of {MAX_OPTIONS:,} options")
    capacities = list(map(_terms, instance.capacities))
    if not capacities or min(capacities)[0] < 0:
        return "a capacity is negative, or there is none"
    for name, outcomes in instance.queries:
        if fault := _query_fault(outcomes, capacities):
            return f"in query {quoted(name)} {fault}"
    return None


def validated(instance: Instance) -> Instance:
    """Return an instance that a user has handed in, which may come from anywhere, or refuse it."""
    if not isinstance(instance, Instance):
        raise InputError(f"{quoted(instance)} is not an instance; make one with read_instance")
    if fault := fault_of(instance):
        raise InputError(f"this is not a valid instance: {fault}")
    return instance
