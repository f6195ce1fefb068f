"""A cell that names a law: a reward such as uniform(0, 1), or a demand such as Poisson(20)."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from certify.errors import InputError, quoted
from certify.model.laws import LAWS, Law

_CALL = re.compile(r"([A-Za-z][\w -]{0,30}?) ?[(\[](.*)[)\]]", re.DOTALL)
_OPENED = re.compile(r"\s*[A-Za-z]{1,30} ?[(\[][-−+\d\s.,/$£€%eE]+")
_CLOSED = re.compile(r"[-−+\d\s.,/$£€%eE]+[)\]]\s*")
_SHORT_NAMES = {"u": "uniform", "unif": "uniform"}
_KNOWN = " and ".join(f"{name}({', '.join(names)})" for name, names in LAWS.items())


def rejoined(row: Sequence[Any], delimiter: str) -> list[Any]:
    """Join the two halves of a law that stood in a CSV without quotes.

    >>> rejoined(["1", "uniform(0", "5)", "3"], ",")
    ['1', 'uniform(0, 5)', '3']
    """
    cells: list[Any] = []
    for cell in row:
        if cells and _OPENED.fullmatch(cells[-1]) and _CLOSED.fullmatch(cell):
            cells[-1] += f"{delimiter} {cell}"
        else:
            cells.append(cell)
    return cells


def _pieces(inside: str, count: int, delimiter: str | None) -> list[str]:
    """Split the parameters. A comma may also be part of a number, where that is beyond doubt."""
    if ";" in inside:
        return inside.split(";")
    if count == 1 and delimiter == ";" and ", " not in inside:
        return [inside]
    return re.split(r",\s+" if re.search(r",\s", inside) else ",", inside)


def parameters_in(cell: Any, delimiter: str | None) -> list[str]:
    """Return a cell's parameters as they are written, if it names a law, and else the cell."""
    call = _CALL.fullmatch(cell) if isinstance(cell, str) and cell[-1] in ")]" else None
    if call is None:
        return [cell]
    count = 2 if call[1].casefold().startswith("u") else 1
    return [piece.strip() for piece in _pieces(call[2], count, delimiter)]


def poisson_mean(cell: Any) -> str | None:
    """Return the mean, as it is written, of a demand such as Poisson(20)."""
    call = _CALL.fullmatch(cell) if isinstance(cell, str) else None
    if call is None:
        return None
    if call[1].casefold() not in ("poisson", "pois", "poi", "po"):
        raise InputError(
            f"the demand {quoted(cell)} names a law that is not read; write its mean, and for "
            "normal demand add a column 'sd' with the standard deviation"
        )
    return re.sub(r"^\s*(λ|lambda|mean|mu|μ)\s*=", "", call[2]).strip()


def law_in(
    cell: Any, number: Callable[[Any], Fraction], delimiter: str | None
) -> Law | Fraction | None:
    """Return the law that a cell names, or its one value if it does not vary, or None."""
    call = _CALL.fullmatch(cell) if isinstance(cell, str) and cell[-1] in ")]" else None
    if call is None:
        return None
    name, shown = call[1].casefold(), f"the reward {quoted(cell)}"
    name = _SHORT_NAMES.get(name, name)
    if name in ("exp", "expo", "expon"):
        raise InputError(f"{shown} may give a rate or a mean; write exponential(mean)")
    if name not in LAWS:
        raise InputError(f"{shown} names an unknown law; the laws are {_KNOWN}")
    pieces = _pieces(call[2], len(LAWS[name]), delimiter)
    if len(pieces) != len(LAWS[name]) or not all(map(str.strip, pieces)):
        raise InputError(f"{shown} must be written as {name}({', '.join(LAWS[name])})")
    try:
        law = Law(name, tuple(number(piece.strip()) for piece in pieces))
    except InputError as error:
        raise InputError(f"{shown}: {error}") from None
    first, last = law.parameters[0], law.parameters[-1]
    if first > last:
        raise InputError(f"{shown} has a > b; write the least value first")
    return law if last and (first < last or name != "uniform") else last
