"""A derivation is a list of steps, each a sentence and an expression."""

import json
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, overload

import sympy as sp

from derivations.printing import as_latex, as_text, plain, sentence_text


class RequestError(ValueError):
    """The topic or its parameters are malformed, or past a documented limit."""


class IdentityError(ArithmeticError):
    """An expression that should vanish identically does not."""


def require_zero(difference: Any, claim: str) -> None:
    """Raise unless a difference, already in a normal form, is 0."""
    if difference != 0:
        raise IdentityError(f"it is not an identity that {claim}")


def only(solutions: Sequence[sp.Expr]) -> sp.Expr:
    """Return the solution of an equation that must have exactly one."""
    if len(solutions) != 1:
        raise IdentityError(f"one solution was expected, not {len(solutions)}")
    return solutions[0]


@dataclass(frozen=True)
class Step:
    """A sentence, with mathematics between dollar signs, and the expression that it introduces."""

    sentence: str
    expression: sp.Basic

    @property
    def latex(self) -> str:
        """The expression as LaTeX, which needs amsmath."""
        return as_latex(self.expression)

    def _repr_markdown_(self) -> str:
        return f"{self.sentence}\n\n$$\n{self.latex}\n$$"


class Piece(NamedTuple):
    """y_level(t) from `start` to `end`, in the named coefficients."""

    level: int
    start: sp.Expr
    end: sp.Expr
    expression: sp.Expr


@dataclass(repr=False)
class Derivation:
    """Steps to index, slice or iterate over. `results` has the main expressions by name.

    For the k-unit topic there are also `pieces`; their `coefficients`, each defined by earlier
    ones; and `equations`.
    """

    title: str
    steps: list[Step] = field(default_factory=list)
    results: dict[str, sp.Expr] = field(default_factory=dict)
    pieces: list[Piece] | None = None
    coefficients: dict[sp.Symbol, sp.Expr] | None = None
    _flatten: Callable[[], list[sp.Expr]] | None = None

    def _state(self, sentence: str, left: Any, right: Any, relation: Any = sp.Eq) -> None:
        """Add a step that relates two sides, without letting SymPy decide the relation."""
        self.steps.append(Step(sentence, relation(left, right, evaluate=False)))

    def _define(self, sentence: str, name: str, value: sp.Expr) -> sp.Expr:
        """Add a step that names a result, and return the result."""
        self._state(sentence, sp.Symbol(name), value)
        self.results[name] = value
        return value

    @cached_property
    def equations(self) -> list[sp.Expr] | None:
        """Expressions in theta and t_2 ... t_k that vanish at γ*_k and its switching times."""
        return self._flatten() if self._flatten else None

    def __len__(self) -> int:
        return len(self.steps)

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> "Derivation": ...
    def __getitem__(self, index: int | slice) -> "Step | Derivation":
        return (
            Derivation(self.title, self.steps[index])
            if isinstance(index, slice)
            else self.steps[index]
        )

    def to_json(self) -> dict[str, Any]:
        """Return what `certify derive --format json` writes."""
        pieces = [
            {**{key: str(value) for key, value in piece._asdict().items()}, "level": piece.level}
            for piece in self.pieces or ()
        ]
        return {
            "title": sentence_text(self.title),
            "steps": [
                {
                    "sentence": sentence_text(s.sentence),
                    "expression": as_text(s.expression),
                    "latex": s.latex,
                }
                for s in self.steps
            ],
            "results": {name: str(value) for name, value in self.results.items()},
            "pieces": pieces or None,
            "coefficients": self.coefficients
            and {str(a): str(b) for a, b in self.coefficients.items()},
            "equations": self.equations and [plain(equation) for equation in self.equations],
        }

    def render(self, format: str = "text") -> str:
        """Return the derivation as text, markdown, json, or a whole latex document."""
        if format == "json":
            return json.dumps(self.to_json(), indent=2) + "\n"
        if format == "markdown":
            parts = [f"### {self.title}", *(step._repr_markdown_() for step in self.steps)]
        elif format == "latex":
            parts = [
                "\\documentclass{article}\n\\usepackage{amsmath}\n\\setlength{\\parindent}{0pt}",
                f"\\begin{{document}}\n\\section*{{{self.title}}}",
                *(f"{step.sentence}\n\\[\n{step.latex}\n\\]" for step in self.steps),
                "\\end{document}",
            ]
        elif format == "text":
            parts = [sentence_text(self.title)]
            for number, step in enumerate(self.steps, 1):
                sentence = textwrap.fill(f"{number}. {sentence_text(step.sentence)}", 80)
                parts.append(f"{sentence}\n    {as_text(step.expression)}")
        else:
            raise RequestError(f"unknown format {format!r}; choose text, latex, markdown or json")
        return "\n\n".join(parts) + "\n"

    def __repr__(self) -> str:
        return self.render().rstrip()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")
