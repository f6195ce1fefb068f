"""The statement of an obligation: hypotheses and a conclusion about real variables.

A term is a variable, a rational, or (operator, left, right) with one of + - * min max. A formula
is (">=" or ">", term, term), or ("and" or "or", formula, formula).
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self, TypeAlias

from certify.arithmetic.text import fraction_text
from certify.check.certificate import Document, field, pair, sequence
from certify.errors import InputError, quoted

MAX_NODES = 3000
MAX_DEPTH = 60
MAX_CHARACTERS = 100  # of a name or a number

Node: TypeAlias = Any  # a term or a formula

_OPERATORS = ("+", "-", "*", "min", "max")
_RELATIONS = (">=", ">")
_CONNECTIVES = ("and", "or")
_NAME = re.compile(r"[A-Za-z]\w*(\{[\w,+-]+\})?(\([\w+-]+\))?", re.ASCII)


def rational(value: object, name: str) -> Fraction:
    """Return a short exact string as a number."""
    if isinstance(value, str) and (len(value) > MAX_CHARACTERS or "e" in value.lower()):
        raise InputError(f"{name} has an exponent, or is past {MAX_CHARACTERS} characters")
    return Fraction(*pair(value, name))


def _parsed(value: object, is_formula: bool, depth: int, budget: Iterator[int]) -> Node:
    if depth > MAX_DEPTH or next(budget, None) is None:
        raise InputError(
            f"the statement is past the limit of {MAX_NODES} parts or depth {MAX_DEPTH}"
        )
    if isinstance(value, str) and not is_formula:
        is_name = len(value) <= MAX_CHARACTERS and _NAME.fullmatch(value)
        return value if is_name else rational(value, "a number")
    heads = (*_RELATIONS, *_CONNECTIVES) if is_formula else _OPERATORS
    if not isinstance(value, list) or len(value) != 3 or value[0] not in heads:
        raise InputError(f"{quoted(value)} is not a {'formula' if is_formula else 'term'}")
    head, *parts = value
    return (head, *(_parsed(part, head in _CONNECTIVES, depth + 1, budget) for part in parts))


def _as_json(node: Node) -> Any:
    if isinstance(node, tuple):
        return [node[0], *map(_as_json, node[1:])]
    return fraction_text(node) if isinstance(node, Fraction) else node


def _as_text(node: Node) -> str:
    if not isinstance(node, tuple):
        return f"({node})" if isinstance(node, Fraction) and node < 0 else str(node)
    head, left, right = node[0], *map(_as_text, node[1:])
    if head in _RELATIONS:
        return f"{left} {head} {right}"
    return f"{head}({left}, {right})" if head in ("min", "max") else f"({left} {head} {right})"


def negation(formula: Node) -> Node:
    """Return the formula that holds exactly when this one does not."""
    head, left, right = formula
    if head in _RELATIONS:
        return (">" if head == ">=" else ">=", right, left)
    return ("or" if head == "and" else "and", negation(left), negation(right))


@dataclass(frozen=True)
class Statement:
    """For all real values of the variables, the hypotheses imply the conclusion."""

    hypotheses: tuple[Node, ...]
    conclusion: Node

    @classmethod
    def from_json(cls, document: Document) -> Self:
        """Read the keys `hypotheses` and `conclusion`."""
        budget = iter(range(MAX_NODES))
        listed = sequence(field(document, "hypotheses"), "hypotheses")
        hypotheses = tuple(_parsed(formula, True, 0, budget) for formula in listed)
        return cls(hypotheses, _parsed(field(document, "conclusion"), True, 0, budget))

    def to_json(self) -> dict[str, Any]:
        """Return the keys `hypotheses` and `conclusion`."""
        hypotheses = [_as_json(formula) for formula in self.hypotheses]
        return {"hypotheses": hypotheses, "conclusion": _as_json(self.conclusion)}

    def __str__(self) -> str:
        listed = "; ".join(map(_as_text, self.hypotheses))
        given = f"if {listed}; then " if listed else ""
        return f"for all real numbers, {given}{_as_text(self.conclusion)}"
