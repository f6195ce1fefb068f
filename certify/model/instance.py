"""The instance model of Section 2: queries arrive in order and compete for resources."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from certify.arithmetic.text import exact_text
from certify.model.origin import Origin
from certify.output.blocks import Block, Table, written
from certify.output.opening import Opening
from certify.output.result import Result

COLUMNS = ("query", "outcome", "probability", "resource", "reward", "size", "capacity")


class Option(NamedTuple):
    """One way to serve an outcome: the index of a resource, and what it earns and uses there."""

    resource: int
    reward: Fraction
    size: Fraction


class Outcome(NamedTuple):
    """One form that a query can take."""

    name: str
    probability: Fraction
    options: tuple[Option, ...]


class Query(NamedTuple):
    """Outcomes that exclude each other. With the remaining probability nothing arrives."""

    name: str
    outcomes: tuple[Outcome, ...]


class Resource(NamedTuple):
    """Something with a capacity."""

    name: str
    capacity: Fraction


class Model(Result):
    """An instance or a forecast. It prints as the table that would be read back as it."""

    @property
    @abstractmethod
    def opening(self) -> Opening:
        """What a report on it starts with."""

    def _blocks(self) -> list[Block]:
        header, *rows = self._rows()
        return [*self.opening.paragraphs(), Table(header, rows, labels=2)]

    def to_json(self) -> dict[str, Any]:
        header, *rows = self._rows()
        listed = [dict(zip(header, row, strict=True)) for row in rows]
        return {**self.opening.to_json(), "rows": listed}

    def __str__(self) -> str:
        return written([*self.opening.paragraphs(), repr(self)], "text").rstrip()

    def _repr_html_(self) -> str:
        return written([*self.opening.paragraphs(), repr(self)], "html")


@dataclass(frozen=True, repr=False)
class Instance(Model):
    """Independent queries in order of arrival. Every option fits its resource when that is empty.

    Attributes:
        resources: Each has a `name` and a `capacity`.
        queries: Each has a `name` and `outcomes`. An outcome has a `name`, a `probability` and
            `options`; an option has the index of its `resource`, a `reward` and a `size`.
        notices: What the reader changed, assumed or left out.
        read: The `Origin`: what was read. None if the instance did not come from a table.
    """

    resources: tuple[Resource, ...]
    queries: tuple[Query, ...]
    notices: tuple[str, ...] = field(default=(), compare=False)
    read: Origin | None = field(default=None, compare=False)

    @property
    def opening(self) -> Opening:
        """What a report on this instance starts with."""
        return Opening(self.read, self.notices)

    @property
    def capacities(self) -> list[Fraction]:
        """Each resource's capacity."""
        return [resource.capacity for resource in self.resources]

    @property
    def outcomes(self) -> list[Outcome]:
        """The outcomes of all the queries, in order."""
        return [outcome for query in self.queries for outcome in query.outcomes]

    def _rows(self) -> Iterator[Sequence[str]]:
        yield COLUMNS
        for query, outcomes in self.queries:
            for outcome, chance, options in outcomes:
                for j, reward, size in options:
                    name, capacity = self.resources[j]
                    amounts = map(exact_text, (reward, size, capacity))
                    yield [query, outcome, exact_text(chance), name, *amounts]

    def __repr__(self) -> str:
        outcomes = sum(len(query.outcomes) for query in self.queries)
        return (
            f"Instance(queries={len(self.queries)}, outcomes={outcomes}, "
            f"resources={len(self.resources)})"
        )
