"""The certificate that the bid-price policy earns at least a stated floor on one instance."""

import re
from array import array
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any, ClassVar, Self

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import exact_text, stated_text
from certify.check.certificate import (
    Backend,
    Certificate,
    Document,
    field,
    number,
    require,
    require_exact,
    sequence,
)
from certify.check.instance.bands import MAX_NUMBER, Band, Bands, banded_floor
from certify.check.instance.document import (
    amount,
    described,
    instance_from_json,
    instance_to_json,
    read_bounds,
    record,
    require_instance,
    require_within,
)
from certify.check.instance.relaxation import LpWitness
from certify.check.instance.tables import MAX_TABLE_STATES, BidPrices, Ladder, proved_floor
from certify.errors import InputError, quoted
from certify.model.instance import Instance

_FALLS = re.compile(r"(?:[0-9]{1,19}+(?: |\Z))*+")


def _index(value: object, name: str, most: int) -> int:
    if type(value) is not int or not 0 <= value <= most:
        raise InputError(f"{name} must be a whole number up to {most:,}, not {quoted(value)}")
    return value


def _ladder(document: Document, most: int) -> Ladder:
    step, levels = number(document, "step"), field(document, "levels")
    if not isinstance(levels, list):
        return Ladder(step, range(_index(levels, "the number of levels", most)))
    listed = [amount(level, "a level") for level in levels]
    require(all(level.denominator == 1 for level in listed), "a ladder's levels must be whole")
    return Ladder(step, tuple(map(int, listed)))


def _shares(entries: list[Any], instance: Instance) -> dict[int, dict[int, Fraction]]:
    shares: dict[int, dict[int, Fraction]] = {}
    outcomes = len(instance.outcomes)
    for entry in (record(entry, "each share") for entry in entries):
        n = _index(field(entry, "outcome"), "a share's outcome", outcomes - 1)
        j = _index(field(entry, "resource"), "a share's resource", len(instance.resources) - 1)
        if j in shares.setdefault(n, {}):
            raise InputError(f"outcome {n} has two shares for resource {j}")
        shares[n][j] = number(entry, "share")
    return shares


@dataclass(frozen=True, repr=False)
class FloorCertificate(Certificate):
    """The policy of `tables` earns at least `floor`, and at least `guarantee` of the LP bound."""

    FORMAT = "ocrs-certify/floor"
    MOST_LEVELS: ClassVar[int] = MAX_TABLE_STATES

    instance: Instance
    floor: Fraction
    guarantee: Fraction
    lp_bound: Enclosure
    relaxation: LpWitness
    tables: BidPrices

    @classmethod
    def _from_fields(cls, document: Document) -> Self:
        instance = instance_from_json(document)
        ladders = sequence(field(document, "ladders"), "ladders")
        tables = BidPrices(
            number(document, "unit"),
            [_ladder(record(ladder, "each ladder"), cls.MOST_LEVELS) for ladder in ladders],
            _shares(sequence(field(document, "shares"), "shares"), instance),
        )
        return cls(
            instance,
            number(document, "floor"),
            number(document, "guarantee"),
            read_bounds(field(document, "lp_bound"), "lp_bound"),
            LpWitness.from_json(document),
            tables,
            *cls._further(document),
        )

    @classmethod
    def _further(cls, document: Document) -> tuple[Any, ...]:
        return ()

    def _floor(self, *, words: bool) -> Fraction:
        return proved_floor(self.instance, self.tables, words=words)

    def _fields(self) -> dict[str, Any]:
        ladders = [
            {
                "step": exact_text(ladder.step),
                "levels": len(ladder.levels)
                if isinstance(ladder.levels, range)
                else [exact_text(Fraction(level)) for level in ladder.levels],
            }
            for ladder in self.tables.ladders
        ]
        return {
            "floor": exact_text(self.floor),
            "guarantee": exact_text(self.guarantee),
            "lp_bound": self.lp_bound.to_json(),
            "unit": exact_text(self.tables.unit),
            "ladders": ladders,
            "shares": [
                {"outcome": n, "resource": j, "share": exact_text(share)}
                for n, shares in self.tables.shares.items()
                for j, share in shares.items()
            ],
            **self.relaxation.to_json(),
            **instance_to_json(self.instance),
        }

    def _prove(self, backend: Backend) -> str:
        require_exact([self.floor, self.guarantee])
        require_instance(self.instance)
        floor = self._floor(words=backend == "arb")
        require(self.floor <= floor, "the tables do not reach the stated floor")
        bound = self.relaxation.bound(self.instance, flint=backend == "arb")
        require_within(bound, self.lp_bound, "the LP bound")
        reached = self.guarantee >= 0 and self.guarantee * bound.upper <= floor
        require(reached, "the floor is not the stated share of the LP bound")
        return (
            f"on this instance of {described(self.instance)}, the policy that plays this "
            f"certificate's tables earns at least {stated_text(self.floor)} in expectation, and at "
            f"least {stated_text(self.guarantee)} of the LP bound, which is in "
            f"[{stated_text(self.lp_bound.lower)}, {stated_text(self.lp_bound.upper)}]"
        )

    def __repr__(self) -> str:
        return f"FloorCertificate(floor={stated_text(self.floor)}, {self.instance!r})"


def _entries(falls: object) -> list[int]:
    """Return the entries that fall by these amounts, down to 0."""
    if not isinstance(falls, str) or not _FALLS.fullmatch(falls):
        raise InputError(f"falls must be whole numbers from 0 up in a string, not {quoted(falls)}")
    entries = list(accumulate(map(int, reversed(falls.split())), initial=0))[::-1]
    _index(entries[0], "the sum of a table's falls", MAX_NUMBER)
    return entries


@dataclass(frozen=True, repr=False)
class BandedFloorCertificate(FloorCertificate):
    """The same statement, about tables that are stated on `bands` and not computed in full."""

    VERSION = 2
    MOST_LEVELS = MAX_NUMBER

    bands: Bands

    @classmethod
    def _further(cls, document: Document) -> tuple[Any, ...]:
        import numpy as np

        bands, entries = [], array("q")
        for table in sequence(field(document, "tables"), "tables"):
            keys = (field(record(table, "each table"), key) for key in Band._fields[:3])
            j, t, low = (
                _index(key, "a table's resource, query or low", MAX_NUMBER) for key in keys
            )
            start = len(entries)
            entries.extend(_entries(field(table, "falls")))
            bands.append(Band(j, t, low, start, len(entries)))
        return (Bands(bands, np.asarray(entries)),)

    def _fields(self) -> dict[str, Any]:
        tables = []
        for band in self.bands.bands:
            entries = self.bands.of(band)
            falls = " ".join(map(str, (entries[:-1] - entries[1:]).tolist()))
            tables.append(
                {"resource": band.resource, "query": band.query, "low": band.low, "falls": falls}
            )
        return {**super()._fields(), "tables": tables}

    def _floor(self, *, words: bool) -> Fraction:
        return banded_floor(self.instance, self.tables, self.bands, words=words)
