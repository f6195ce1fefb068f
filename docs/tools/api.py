"""A Sphinx extension that keeps the package's internals off the page on the API."""

from typing import Any

# Members that only the package itself uses.
INTERNAL = {"primal", "offers", "snapshots", "settled", "capacities", "outcomes", "opening"}


def _skip(_app: Any, _what: str, name: str, *_: Any) -> bool | None:
    return True if name in INTERNAL else None


def _signature(_app: Any, what: str, _name: str, value: Any, *_: Any) -> tuple[str, None] | None:
    """A class whose docstring lists no arguments is only ever returned, and never called."""
    is_result = what == "class" and "Args:" not in value.__doc__
    return ("", None) if is_result else None


def setup(app: Any) -> dict[str, bool]:
    app.connect("autodoc-skip-member", _skip)
    app.connect("autodoc-process-signature", _signature)
    return {"parallel_read_safe": True}
