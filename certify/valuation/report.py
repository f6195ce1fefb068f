"""What an instance is worth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from certify.arithmetic.enclosure import Enclosure, places_for
from certify.arithmetic.text import exact_text, fraction_text
from certify.check.forecast.certificates import ForecastValueCertificate
from certify.check.instance.document import described
from certify.check.instance.value import ValueCertificate, value_json
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.model.origin import Origin
from certify.output.blocks import Block, Table
from certify.output.opening import Opening
from certify.output.result import Report
from certify.policies.stated import StatedPolicy, WithPolicy, price_rows

_LABELS = {
    "online": "best online policy",
    "relaxation": "LP relaxation",
    "prophet": "prophet",
    "online_over_relaxation": "online / LP",
    "online_over_prophet": "online / prophet",
}
_LONGEST_SHOWN = 10**12  # of a fraction's terms


class Decision(NamedTuple):
    """What the best policy does with one outcome in one state.

    Attributes:
        query: The query's name.
        outcome: The outcome's name.
        left: The capacity that is left, by resource, of those that the decision depends on.
        resource: The resource that serves it, or None if it is refused.
        size: The size of the option that is taken, or None.
        tie: Whether refusing would do as well.
    """

    query: str
    outcome: str
    left: Mapping[str, Fraction]
    resource: str | None
    size: Fraction | None
    tie: bool


@dataclass(frozen=True, repr=False)
class Valuation(Report, WithPolicy):
    """What `value` found. Each value is a `Fraction`, a certified `Enclosure`, or None.

    A forecast's values are never fractions, and its decisions are its `thresholds`.

    Attributes:
        certificate: What `check_certificate` proves again.
        reasons: Why each value that is None is missing, by its name.
        decisions: Each `Decision`, if they were asked for and are within reach.
    """

    certificate: ValueCertificate | ForecastValueCertificate
    reasons: Mapping[str, str]
    decisions: tuple[Decision, ...] | None
    _policy: StatedPolicy
    _digits: int

    @property
    def _source(self) -> Instance | Forecast:
        own = self.certificate
        return own.instance if isinstance(own, ValueCertificate) else own.forecast

    def _json(self, key: str) -> Any:
        found = self._value(key)
        return (
            found.to_json()
            if isinstance(found, Enclosure)
            else value_json(self.certificate.values.get(key))
        )

    def _value(self, key: str) -> Fraction | Enclosure | None:
        bounds = self.certificate.values.get(key)
        is_exact = bounds and not bounds.width and isinstance(self._source, Instance)
        return bounds.lower if bounds and is_exact else bounds

    @property
    def online(self) -> Fraction | Enclosure | None:
        """The expected reward of the best online policy."""
        return self._value("online")

    @property
    def relaxation(self) -> Fraction | Enclosure | None:
        """The value of the LP relaxation."""
        return self._value("relaxation")

    @property
    def prophet(self) -> Fraction | Enclosure | None:
        """The expected reward of the best choice in hindsight."""
        return self._value("prophet")

    @property
    def online_over_relaxation(self) -> Fraction | Enclosure | None:
        """No guarantee against the LP exceeds this."""
        return self._value("online_over_relaxation")

    @property
    def online_over_prophet(self) -> Fraction | Enclosure | None:
        """No guarantee against the prophet exceeds this."""
        return self._value("online_over_prophet")

    @property
    def notices(self) -> tuple[str, ...]:
        """What the reader assumed or left out."""
        return self._source.notices

    @property
    def read(self) -> Origin | None:
        """What was read, as in an `Instance`."""
        return self._source.read

    def _opening(self) -> Opening:
        return self._source.opening

    def _shown(self, key: str) -> list[str]:
        """Return a value as a fraction, and as certified decimal bounds."""
        found, digits = self._value(key), self._digits
        if found is None:
            return ["none", "none"]
        if isinstance(found, Enclosure):
            return ["not computed", str(found)]
        places = places_for(found, digits) if 0 < found < Fraction(1, 1000) else digits
        is_short = max(found.numerator, found.denominator) <= _LONGEST_SHOWN
        bounds = Enclosure(found, found).rounded(places)
        return [fraction_text(found) if is_short else "long; see the JSON", str(bounds)]

    def _decision_table(self) -> Table:
        rows = [
            [
                query,
                outcome,
                "; ".join(
                    f"{name}: " * (len(left) > 1) + exact_text(room) for name, room in left.items()
                ),
                "refuse" if size is None else f"serve size {exact_text(size)} on {resource}",
                "tie" if tie else "",
            ]
            for query, outcome, left, resource, size, tie in self.decisions or ()
        ]
        return Table(["query", "outcome", "capacity left", "decision", "note"], rows, labels=5)

    def _blocks(self) -> list[Block]:
        rows = [[label, *self._shown(key)] for key, label in _LABELS.items()]
        table, source = (
            Table(["expected reward", "exactly", "certified bounds"], rows, 3),
            self._source,
        )
        if isinstance(source, Forecast):
            about = [f"A forecast of {source._described()}. The bounds hold for that model itself."]
            table = Table(table.header[::2], [row[::2] for row in rows], labels=2)
        else:
            about = [] if self.read else [f"An instance of {described(source)}."]
        blocks: list[Block] = [
            *about,
            table,
            *(f"There is no value for {_LABELS[key]}: {why}." for key, why in self.reasons.items()),
        ]
        if self.decisions is not None:
            quality = "are optimal"
            if isinstance(self.online, Enclosure):
                quality = (
                    "earn at least the lower bound, and their ties are those of rounded values"
                )
            note = f"These decisions {quality}. An outcome that cannot earn anything is not listed."
            blocks += [self._decision_table(), note]
            return blocks
        return blocks + self._policy.blocks()

    def _rows(self) -> Iterable[Sequence[str]]:
        if self.decisions is not None:
            table = self._decision_table()
            return [table.header, *table.rows]
        if self._policy.in_full and self.thresholds:
            return price_rows(self.thresholds)
        rows = []
        for key in _LABELS:
            found = self._json(key) or ""
            ends = [found] * 2 if isinstance(found, str) else found.values()
            rows.append([key, *ends, self.reasons.get(key, "")])
        return [["value", "lower", "upper", "reason"], *rows]

    def to_json(self) -> dict[str, Any]:
        def listed(decision: Decision) -> dict[str, Any]:
            left = {name: fraction_text(room) for name, room in decision.left.items()}
            size = None if decision.size is None else fraction_text(decision.size)
            return decision._asdict() | {"left": left, "size": size}

        return {
            **self._opening().to_json(),
            **{key: self._json(key) for key in _LABELS},
            "reasons": dict(self.reasons),
            "decisions": None if self.decisions is None else list(map(listed, self.decisions)),
            **self._policy.to_json(),
        }
