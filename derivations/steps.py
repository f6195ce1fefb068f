"""A derivation is a list of steps, each a sentence and an expression."""

import json
import textwrap
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, overload

import sympy as sp

from derivations.notation import sentence_text
from derivations.printing import as_ascii, as_latex, as_text, plain

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=25mm]{geometry}
\usepackage{amsmath}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}"""


class RequestError(ValueError):
    """The topic or its parameters are malformed, or past a documented limit.

    >>> import derivations
    >>> try:
    ...     derivations.derive(topic="no-such-topic")
    ... except derivations.RequestError:
    ...     print("choose one of derivations.TOPICS")
    choose one of derivations.TOPICS
    """


class IdentityError(ArithmeticError):
    """An expression that should vanish identically does not.

    It means that a derivation is wrong, and never that your request is.

    >>> issubclass(IdentityError, ArithmeticError)
    True
    """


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
    """One formula of a derivation.

    Attributes:
        sentence: What leads to it, with LaTeX between dollar signs. It is empty if the formula
            belongs to the same numbered step as the one before.
        expression: The formula in SymPy, usually a relation.
        is_definition: Whether it is given, as by the paper, and not derived.

    >>> import derivations
    >>> derivations.derive(topic="knapsack")[0].is_definition
    True
    """

    sentence: str
    expression: sp.Basic
    is_definition: bool = False

    @property
    def latex(self) -> str:
        """The expression as LaTeX, which needs amsmath."""
        return as_latex([self.expression])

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
    """A problem and the steps that solve it, to index, slice or iterate over.

    Attributes:
        title: Its heading.
        steps: Each `Step`, in order.
        results: The main expressions, by name.
        pieces: For the k-unit topic, each level's closed form on each interval.
        coefficients: For the k-unit topic, each named coefficient in terms of earlier ones.
        problem: The setting, in a paragraph.
        answer: The symbol of the number that it ends on, if there is one.

    >>> import derivations
    >>> derivations.derive(topic="knapsack").results["gamma"]
    1/(exp(-2) + 3)
    """

    title: str
    steps: list[Step] = field(default_factory=list)
    results: dict[str, sp.Expr] = field(default_factory=dict)
    pieces: list[Piece] | None = None
    coefficients: dict[sp.Symbol, sp.Expr] | None = None
    _flatten: Callable[[], list[sp.Expr]] | None = None
    problem: str = ""
    answer: sp.Symbol | None = None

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
        if isinstance(index, slice):
            return Derivation(self.title, self.steps[index])
        return self.steps[index]

    def _numbered(self) -> Iterator[tuple[int, str, list[sp.Basic]]]:
        """Yield each step's number and sentence, with its family of formulas."""
        starts = [i for i, step in enumerate(self.steps) if step.sentence or i == 0]
        for number, (start, end) in enumerate(pairwise([*starts, len(self.steps)]), 1):
            first = self.steps[start]
            sentence = f"Definition. {first.sentence}" if first.is_definition else first.sentence
            yield number, sentence, [step.expression for step in self.steps[start:end]]

    def to_json(self) -> dict[str, Any]:
        """Return what `certify derive --format json` writes."""
        numbers = [number for number, _, family in self._numbered() for _ in family]
        pieces = [
            {**{key: str(value) for key, value in piece._asdict().items()}, "level": piece.level}
            for piece in self.pieces or ()
        ]
        return {
            "title": sentence_text(self.title),
            "problem": sentence_text(self.problem),
            "steps": [
                {
                    "number": number,
                    "sentence": sentence_text(step.sentence),
                    "expression": as_ascii(step.expression),
                    "latex": step.latex,
                    "is_definition": step.is_definition,
                }
                for number, step in zip(numbers, self.steps, strict=True)
            ],
            "results": {name: str(value) for name, value in self.results.items()},
            "pieces": pieces or None,
            "coefficients": self.coefficients
            and {str(a): str(b) for a, b in self.coefficients.items()},
            "equations": self.equations and [plain(equation) for equation in self.equations],
        }

    def _text(self) -> Iterator[str]:
        yield sentence_text(self.title)
        yield textwrap.fill(sentence_text(self.problem), 80)
        for number, sentence, family in self._numbered():
            heading = textwrap.fill(f"{number}. {sentence_text(sentence)}", 80)
            yield "\n    ".join([heading, *map(as_text, family)])

    def _markdown(self) -> Iterator[str]:
        yield from (f"### {self.title}", self.problem)
        for number, sentence, family in self._numbered():
            yield f"**{number}.** {sentence}\n\n$$\n{as_latex(family)}\n$$"

    def _latex(self) -> Iterator[str]:
        yield _PREAMBLE
        yield f"\\begin{{document}}\n\\section*{{{self.title}}}\n{self.problem}"
        for number, sentence, family in self._numbered():
            # Unlike `aligned`, `align*` may break across pages.
            formulas = as_latex(family).replace("{aligned}", "{align*}")
            display = formulas if "{align*}" in formulas else f"\\[\n{formulas}\n\\]"
            yield f"\\textbf{{{number}.}} {sentence}\n{display}"
        yield "\\end{document}"

    def render(self, format: str = "text") -> str:
        """Return the derivation in a `format`: text, markdown, json, or a whole latex document."""
        if format == "json":
            return json.dumps(self.to_json(), indent=2) + "\n"
        writers = {"text": self._text, "markdown": self._markdown, "latex": self._latex}
        if format not in writers:
            raise RequestError(f"unknown format {format!r}; choose text, latex, markdown or json")
        return "\n\n".join(filter(None, writers[format]())) + "\n"

    def __repr__(self) -> str:
        return self.render().rstrip()

    def _repr_markdown_(self) -> str:
        return self.render("markdown")
