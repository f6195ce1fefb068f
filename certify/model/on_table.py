"""A report on a table, which opens with what was read."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence

from certify.model.origin import Opening
from certify.output.blocks import Block, Report


class TableReport(Report):
    """Puts its opening before the blocks, and beside the CSV's rows. JSON has it under two keys."""

    @abstractmethod
    def _opening(self) -> Opening:
        """Return what was read, and the notices."""

    def _page(self) -> list[Block]:
        return [*self._opening().paragraphs(), *self._blocks()]

    def _csv_rows(self) -> Iterable[Sequence[str]]:
        return self._opening().beside(super()._csv_rows())
