"""Finding a point that refutes an obligation. Only one that does so exactly is returned."""

import math
import operator
import random
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from certify.check.algebra.cases import Fact
from certify.check.algebra.statement import Node, Statement
from certify.highs import LinearProgram

_MEANINGS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "min": min,
    "max": max,
    ">=": operator.ge,
    ">": operator.gt,
    "and": operator.and_,
    "or": operator.or_,
}
_GUESSES = [Fraction(n, 4) for n in (0, 1, 1, 2, 2, 2, 3, 4, 4, 6, 8, 12, -4)]
_RANGE = 8  # the LP looks between −_RANGE and _RANGE
_TRIES = 300


def value_at(node: Node, point: Mapping[str, Fraction]) -> Any:
    """Return the exact value of a term, or the truth of a formula."""
    if isinstance(node, tuple):
        return _MEANINGS[node[0]](value_at(node[1], point), value_at(node[2], point))
    return point[node] if isinstance(node, str) else node


def variables(statement: Statement) -> list[str]:
    """Return the variables' names, in order of first appearance."""

    def names(node: Node) -> list[str]:
        if isinstance(node, tuple):
            return names(node[1]) + names(node[2])
        return [node] if isinstance(node, str) else []

    formulas = (*statement.hypotheses, statement.conclusion)
    return list(dict.fromkeys(name for formula in formulas for name in names(formula)))


def _to_fix(facts: Sequence[Fact]) -> list[str]:
    """Return a few variables such that the facts are linear in the others."""
    fixed: list[str] = []
    while True:
        free = [[v for v in monomial if v not in fixed] for f in facts for monomial in f.slack]
        counts = Counter(name for monomial in free if len(monomial) > 1 for name in monomial)
        if not counts:
            return fixed
        fixed.append(counts.most_common(1)[0][0])


def _completed(
    facts: Sequence[Fact], fixed: dict[str, Fraction], free: list[str]
) -> dict[str, Fraction] | None:
    """Choose the free variables to meet the strict facts by the widest margin."""
    margin = len(free)
    program = LinearProgram([0.0] * margin + [1.0])
    for slack, strict in facts:
        terms, constant = {margin: float(strict)}, 0.0
        for monomial, coefficient in slack.items():
            weight = float(coefficient * math.prod(fixed.get(name, 1) for name in monomial))
            if unknown := [free.index(name) for name in monomial if name not in fixed]:
                terms[unknown[0]] = terms.get(unknown[0], 0.0) - 2 * _RANGE * weight
                weight *= -_RANGE
            constant += weight
        program.add(terms, constant)
    guess = next(program.guesses(), None)
    if guess is None:
        return None
    found = (Fraction(_RANGE * (2 * share - 1)).limit_denominator(1000) for share in guess.values)
    return fixed | dict(zip(free, found, strict=False))


def counterexample(statement: Statement, facts: Sequence[Fact]) -> dict[str, Fraction] | None:
    """Look in one case for values that meet the hypotheses and break the conclusion."""
    generator, fixed, names = random.Random(0), _to_fix(facts), variables(statement)
    free = [name for name in names if name not in fixed]
    for _ in range(_TRIES if fixed else 1):
        point = _completed(facts, {name: generator.choice(_GUESSES) for name in fixed}, free)
        if point is None or value_at(statement.conclusion, point):
            continue
        if all(value_at(hypothesis, point) for hypothesis in statement.hypotheses):
            return {name: point[name] for name in names}
    return None
