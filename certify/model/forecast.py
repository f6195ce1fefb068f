"""A forecast: an instance whose outcomes have a demand, or whose rewards are continuous."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby, repeat

from certify.arithmetic.text import counted, exact_text
from certify.model.instance import Instance, Model
from certify.model.laws import Law
from certify.model.origin import Origin
from certify.output.opening import Opening


@dataclass(frozen=True, repr=False)
class Forecast(Model):
    """A table with demand or continuous rewards, which no finite `Instance` can state.

    Attributes:
        outline: Its resources and queries, laid out as in an `Instance`. A continuous reward stands
            there as its mean, and a demand in the place of a `probability`.
        laws: For each query and outcome, the reward's law, which has a `name` and `parameters`, or
            None. It is empty if no reward is continuous.
        poisson: Whether each query is a period, and its outcomes have a demand. That is a Poisson
            stream, unless the period has a deviation.
        deviations: For each period, the standard deviation of its normal demand, or None for
            Poisson demand. It is empty if no demand is normal.
    """

    outline: Instance
    laws: tuple[tuple[Law | None, ...], ...] = ()
    poisson: bool = False
    deviations: tuple[Fraction | None, ...] = ()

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
        normal = "normal or Poisson" if None in self.deviations else "normal"
        demand = normal if self.deviations else "Poisson"
        stages = (
            f"{counted(count, 'period')} of {demand} demand"
            if self.poisson
            else counted(count, "query", "queries")
        )
        resources = counted(len(self.outline.resources), "resource")
        return f"{stages}{' with continuous rewards' * bool(self.laws)}, on {resources}"

    def _rows(self) -> Iterator[Sequence[str]]:
        rows = self.outline._rows()
        header = ["demand" if self.poisson and n == "probability" else n for n in next(rows)]
        yield [*header, "sd"] if self.deviations else header
        places = (
            (t, place)
            for t, query in enumerate(self.outline.queries)
            for place, outcome in enumerate(query.outcomes)
            for _ in outcome.options
        )
        for (*names, reward, size, capacity), (t, place) in zip(rows, places, strict=True):
            spread = ["" if sd is None else exact_text(sd) for sd in self.deviations[t : t + 1]]
            yield [*names, str(self._law(t, place) or reward), size, capacity, *spread]

    def __repr__(self) -> str:
        return f"Forecast({self._described()})"


def as_forecast(given: Instance | Forecast) -> Forecast:
    """Return a forecast as it is, and an instance as the forecast with no demand and no law."""
    return given if isinstance(given, Forecast) else Forecast(given)
