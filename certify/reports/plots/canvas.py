"""Figures that need no display and leave matplotlib's global state alone."""

import io
import warnings
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from certify.arithmetic.progress import working
from certify.reports.files import write_whole

__all__ = ["Figure", "image", "panels", "save", "thinned", "whole_ticks"]

_MOST_POINTS = 1500  # more than a panel is wide in pixels


def thinned(count: int, most: int = _MOST_POINTS) -> list[int]:
    """Return evenly spread indices below `count`, with the first and the last among them."""
    if count <= most:
        return list(range(count))
    return [i * (count - 1) // (most - 1) for i in range(most)]


def panels(count: int, *, stacked: bool = False) -> tuple[Figure, list[Axes]]:
    """Return a figure with `count` panels, side by side or stacked."""
    shape = (count, 1) if stacked else (1, count)
    size = (8.5, 2.9 * count) if stacked else (5.4 * count, 4.2)
    figure = Figure(figsize=size, layout="constrained")
    axes = [figure.add_subplot(*shape, i + 1) for i in range(count)]
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.set_axisbelow(True)
    return figure, axes


def whole_ticks(panel: Axes) -> None:
    """Put the horizontal ticks at whole numbers."""
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def image(figure: Figure, kind: str) -> bytes:
    """Return the figure as png, svg or pdf."""
    output = io.BytesIO()
    with warnings.catch_warnings():
        # A user's name may hold a character that the font lacks; it is drawn as a box.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(output, format=kind, dpi=130)
    return output.getvalue()


def save(figure: Figure, path: Path) -> None:
    """Write the figure in the format that the file's suffix names."""
    with working("drawing"):
        write_whole(path, image(figure, path.suffix[1:].lower()))
