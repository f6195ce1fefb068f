"""An instance inside a certificate: its JSON form, and the conditions that it must meet."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import counted, exact_text
from certify.check.certificate import Document, field, pair, require, require_exact, sequence
from certify.errors import InputError, ProofError, quoted
from certify.model.forecast import Forecast
from certify.model.instance import Instance, Option, Outcome, Query, Resource
from certify.model.validity import fault_of


@lru_cache(maxsize=4096)
def _known(text: str, name: str) -> Fraction:
    return Fraction(*pair(text, name))


def amount(value: object, name: str) -> Fraction:
    """Return a number that must be an exact string."""
    return _known(value, name) if isinstance(value, str) else Fraction(*pair(value, name))


def record(value: object, name: str) -> Document:
    """Return a value that must be a JSON object."""
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be an object, not {quoted(value)}")
    return value


def read_bounds(value: object, name: str) -> Enclosure:
    """Return an exact string as a point, or an object with `lower` and `upper` as an interval."""
    if isinstance(value, str):
        return Enclosure(amount(value, name), amount(value, name))
    lower, upper = (amount(field(record(value, name), key), name) for key in ("lower", "upper"))
    require(lower <= upper, f"the bounds of {name} are in the wrong order")
    return Enclosure(lower, upper)


def require_within(proved: Enclosure, stated: Enclosure, name: str) -> None:
    """Prove that stated bounds follow from proved ones."""
    require_exact([stated.lower, stated.upper])
    require(stated.lower <= proved.lower, f"the stated lower bound on {name} is not proved")
    require(proved.upper <= stated.upper, f"the stated upper bound on {name} is not proved")


def _records(document: Document, key: str) -> list[Document]:
    return [record(entry, f"each of '{key}'") for entry in sequence(field(document, key), key)]


def _name(document: Document) -> str:
    name = field(document, "name")
    if not isinstance(name, str):
        raise InputError(f"a name must be a string, not {quoted(name)}")
    return name


def _outcome(document: Document, chance: str) -> Outcome:
    options = tuple(
        Option(
            field(option, "resource"),
            amount(field(option, "reward"), "reward"),
            amount(field(option, "size"), "size"),
        )
        for option in _records(document, "options")
    )
    return Outcome(_name(document), amount(field(document, chance), chance), options)


def instance_from_json(document: Document, chance: str = "probability") -> Instance:
    """Read the keys `resources` and `queries`. `chance` is the key of an outcome's probability."""
    resources = tuple(
        Resource(_name(entry), amount(field(entry, "capacity"), "capacity"))
        for entry in _records(document, "resources")
    )
    queries = tuple(
        Query(_name(entry), tuple(_outcome(o, chance) for o in _records(entry, "outcomes")))
        for entry in _records(document, "queries")
    )
    return Instance(resources, queries)


def instance_to_json(instance: Instance, key: str = "probability") -> dict[str, Any]:
    """Return the keys `resources` and `queries`."""

    def outcome(name: str, chance: Fraction, options: tuple[Option, ...]) -> dict[str, Any]:
        listed = [
            {"resource": j, "reward": exact_text(reward), "size": exact_text(size)}
            for j, reward, size in options
        ]
        return {"name": name, key: exact_text(chance), "options": listed}

    return {
        "resources": [
            {"name": name, "capacity": exact_text(capacity)}
            for name, capacity in instance.resources
        ],
        "queries": [
            {"name": name, "outcomes": [outcome(*entry) for entry in outcomes]}
            for name, outcomes in instance.queries
        ],
    }


def require_instance(instance: Instance | Forecast) -> None:
    """Prove that the numbers describe an instance."""
    if fault := fault_of(instance):
        raise ProofError(fault)


def described(instance: Instance) -> str:
    """Return the instance's extent in words."""
    queries = counted(len(instance.queries), "query", "queries")
    return f"{queries} and {counted(len(instance.resources), 'resource')}"
