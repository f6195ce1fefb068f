"""A forecast: an instance whose outcomes are Poisson streams, or whose rewards are continuous."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby, repeat
from typing import NamedTuple

from certify.arithmetic.text import counted, exact_text
from certify.model.instance import Instance, Model
from certify.model.origin import Origin
from certify.output.opening import Opening

LAWS = {"uniform": ("a", "b"), "exponential": ("mean",)}  # with their parameters


class Law(NamedTuple):
    """uniform(a, b) with 0 <= a < b, or exponential(mean) with a positive mean."""

    name: str
    parameters: tuple[Fraction, ...]

    @property
    def mean(self) -> Fraction:
        """The mean reward."""
        return sum(self.parameters, Fraction(0)) / len(self.parameters)

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(exact_text, self.parameters))})"


@dataclass(frozen=True, repr=False)
class Forecast(Model):
    """A table with Poisson demand or continuous rewards, which no finite `Instance` can state.

    Attributes:
        outline: Its resources and queries, laid out as in an `Instance`. A continuous reward stands
            there as its mean, and a demand in the place of a `probability`.
        laws: For each query and outcome, the reward's law, which has a `name` and `parameters`, or
            None. It is empty if no reward is continuous.
        poisson: Whether each query is a period, and its outcomes are Poisson streams.
    """

    outline: Instance
    laws: tuple[tuple[Law | None, ...], ...] = ()
    poisson: bool = False

    def _law(self, query: int, place: int) -> Law | None:
        return self.laws[query][place] if self.laws else None

    @cached_property
    def _stretches(self) -> dict[int, int]:
        """The length of each stretch of equal queries, by its first query."""
        queries, laws = self.outline.queries, self.laws or repeat(())
        keys = zip((query.outcomes for query in queries), laws, strict=False)
        counts = [sum(1 for _ in equal) for _, equal in groupby(keys)]
        return dict(zip(accumulate(counts, initial=0), counts, strict=False))

    @property
    def notices(self) -> tuple[str, ...]:
        """What the reader changed, assumed or left out."""
        return self.outline.notices

    @property
    def read(self) -> Origin | None:
        """What was read, as in an `Instance`."""
        return self.outline.read

    @property
    def opening(self) -> Opening:
        """What a report on this forecast starts with."""
        return self.outline.opening

    def _described(self) -> str:
        count = len(self.outline.queries)
        stages = (
            f"{counted(count, 'period')} of Poisson demand"
            if self.poisson
            else counted(count, "query", "queries")
        )
        resources = counted(len(self.outline.resources), "resource")
        return f"{stages}{' with continuous rewards' * bool(self.laws)}, on {resources}"

    def _rows(self) -> Iterator[Sequence[str]]:
        rows = self.outline._rows()
        yield ["demand" if self.poisson and name == "probability" else name for name in next(rows)]
        laws = (
            self._law(t, place)
            for t, query in enumerate(self.outline.queries)
            for place, outcome in enumerate(query.outcomes)
            for _ in outcome.options
        )
        for (*names, reward, size, capacity), law in zip(rows, laws, strict=True):
            yield [*names, str(law or reward), size, capacity]

    def __repr__(self) -> str:
        return f"Forecast({self._described()})"


def as_forecast(given: Instance | Forecast) -> Forecast:
    """Return a forecast as it is, and an instance as the forecast with no demand and no law."""
    return given if isinstance(given, Forecast) else Forecast(given)
