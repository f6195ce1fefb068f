"""Plots. Only these modules import matplotlib."""

import os
import sys
from contextlib import suppress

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
