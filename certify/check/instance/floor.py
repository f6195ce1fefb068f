"""The certificate that the bid-price policy earns at least a stated floor on one instance."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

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
from certify.check.instance.tables import MAX_STATES, BidPrices, Ladder, proved_floor
from certify.errors import InputError, quoted
from certify.instance.model import Instance


def _index(value: object, name: str, most: int) -> int:
    if type(value) is not int or not 0 <= value <= most:
        raise InputError(f"{name} must be a whole number up to {most:,}, not {quoted(value)}")
    return value


def _ladder(document: Document) -> Ladder:
    step, levels = number(document, "step"), field(document, "levels")
    if not isinstance(levels, list):
        return Ladder(step, range(_index(levels, "the number of levels", MAX_STATES)))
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
            [_ladder(record(ladder, "each ladder")) for ladder in ladders],
            _shares(sequence(field(document, "shares"), "shares"), instance),
        )
        return cls(
            instance,
            number(document, "floor"),
            number(document, "guarantee"),
            read_bounds(field(document, "lp_bound"), "lp_bound"),
            LpWitness.from_json(document),
            tables,
        )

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
        floor = proved_floor(self.instance, self.tables, words=backend == "arb")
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
