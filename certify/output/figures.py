"""The one door to matplotlib. The figures need no display, and leave its global state alone."""

import io
import os
import sys
import warnings
from contextlib import suppress
from pathlib import Path

# matplotlib refuses to load if MPLBACKEND names an absent back end, as a notebook's shell does.
# Our figures need none, so it is applied afterwards, and only if it is valid.
if "matplotlib" not in sys.modules and "MPLBACKEND" in os.environ:
    _backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib

        with suppress(ValueError):
            matplotlib.rcParams["backend"] = _backend
    finally:
        os.environ["MPLBACKEND"] = _backend

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from certify.output.files import write_whole
from certify.progress import working

# The plots take matplotlib's names from here, so that the guard above always runs first.
__all__ = [
    "Axes",
    "Figure",
    "ListedColormap",
    "MaxNLocator",
    "Normalize",
    "ScalarMappable",
    "colormaps",
]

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
