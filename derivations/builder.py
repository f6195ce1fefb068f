"""Writing a derivation, one step at a time."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from derivations.notation import sentence_latex
from derivations.steps import Derivation, Step


def equal(left: Any, right: Any) -> sp.Basic:
    """Return left = right, which SymPy is not asked to decide. A string names a symbol."""
    return sp.Eq(sp.Symbol(left) if isinstance(left, str) else left, right, evaluate=False)


def at_most(left: Any, right: Any) -> sp.Basic:
    """Return left ≤ right, which SymPy is not asked to decide."""
    return sp.Le(left, right, evaluate=False)


class Builder:
    """Adds steps to `derivation`."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation

    @classmethod
    def begin(cls, title: str, problem: str) -> "Builder":
        """Start a derivation with its problem."""
        return cls(Derivation(sentence_latex(title), problem=sentence_latex(problem)))

    def _add(self, sentence: str, formulas: Iterable[sp.Basic], is_definition: bool) -> None:
        for i, formula in enumerate(formulas):
            words = "" if i else sentence_latex(sentence)
            self.derivation.steps.append(Step(words, formula, is_definition))

    def define(self, sentence: str, *formulas: sp.Basic) -> None:
        """Add a step whose formulas are given, and not derived."""
        self._add(sentence, formulas, is_definition=True)

    def show(self, sentence: str, *formulas: sp.Basic) -> None:
        """Add a step whose formulas SymPy has computed. Several are aligned."""
        self._add(sentence, formulas, is_definition=False)

    def results(self, sentence: str, values: Mapping[str, sp.Expr]) -> None:
        """Add a step that names some results."""
        self.show(sentence, *(equal(name, value) for name, value in values.items()))
        self.derivation.results.update(values)

    def result(self, sentence: str, name: str, value: sp.Expr) -> sp.Expr:
        """Add a step that names one result, and return that result."""
        self.results(sentence, {name: value})
        return value

    def finish(self, answer: str | None = None) -> Derivation:
        """Return the derivation. `answer` names the irrational number that it ends on."""
        self.derivation.answer = sp.Symbol(answer) if answer else None
        return self.derivation


def with_bounds(derivation: Derivation, sentence: str, lower: str, upper: str) -> Derivation:
    """End a derivation on decimal bounds for its answer, which the caller vouches for."""
    low, high = (sp.Float(bound, len(bound)) for bound in (lower, upper))
    answer = derivation.answer
    Builder(derivation).show(sentence, sp.Ge(answer, low, evaluate=False), at_most(answer, high))
    return derivation
