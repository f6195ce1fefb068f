"""Expressions and sentences as LaTeX and as plain text."""

import re
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_LINE = 170  # characters of LaTeX source, which is roughly one printed line

_GLYPHS = {
    r"\beta": "β",
    r"\gamma": "γ",
    r"\varepsilon": "ε",
    r"\zeta": "ζ",
    r"\theta": "θ",
    r"\lambda": "λ",
    r"\xi": "ξ",
    r"\psi": "ψ",
    r"\le": "≤",
    r"\ge": "≥",
    r"\infty": "∞",
    r"\to": "→",
}


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        """Set `zeta_3_1` with the subscript 3,1."""
        stem, *indices = re.sub("[{}]", "", symbol.name).split("_")
        letter = r"\varepsilon" if stem == "epsilon" else sp.latex(sp.Symbol(stem))
        return letter + (f"_{{{','.join(indices)}}}" if indices else "")


class _Plain(StrPrinter):  # type: ignore[misc]
    """Remembers what it has printed, as the flat equations repeat their parts many times."""

    def __init__(self) -> None:
        super().__init__()
        self._printed: dict[sp.Basic, str] = {}

    def _print(self, expression: Any, **settings: Any) -> str:
        if not isinstance(expression, sp.Basic):
            return str(super()._print(expression, **settings))
        if expression not in self._printed:
            self._printed[expression] = super()._print(expression, **settings)
        return self._printed[expression]

    def _as_ordered_terms(self, expression: sp.Add, order: Any = None) -> Any:
        nested = any(part.is_Add for term in expression.args for part in sp.Mul.make_args(term))
        return expression.args if nested else super()._as_ordered_terms(expression, order)


def plain(expression: sp.Basic) -> str:
    """Return an expression as `sympify` reads it."""
    return str(_Plain().doprint(expression))


def as_text(expression: sp.Basic) -> str:
    """Return an expression or a relation on one line."""
    if isinstance(expression, sp.Equality):
        return f"{expression.lhs} = {expression.rhs}"
    return str(expression)


def as_latex(expression: sp.Basic) -> str:
    """Return an expression or a relation as LaTeX, with a long sum broken over lines."""
    write = _Latex({"ln_notation": True}).doprint
    whole = str(write(expression))
    if len(whole) <= _LINE or not isinstance(expression, sp.Rel):
        return whole
    sign = {"==": "=", "<=": r"\le", ">=": r"\ge"}.get(expression.rel_op, expression.rel_op)

    def terms(side: sp.Expr) -> list[str]:
        parts = [str(write(term)) for term in side.as_ordered_terms()]
        return [parts[0], *(part if part.startswith("-") else f"+ {part}" for part in parts[1:])]

    lines = [""]
    for part in [*terms(expression.lhs), sign, *terms(expression.rhs)]:
        if lines[-1] and len(lines[-1]) + len(part) > _LINE and not lines[-1].endswith(sign):
            lines.append(r"\quad {}")
        lines[-1] += f" {part}"
    return "\\begin{aligned}\n&" + " \\\\\n&".join(lines) + "\n\\end{aligned}"


def sentence_text(sentence: str) -> str:
    r"""Return a sentence without its LaTeX.

    >>> sentence_text(r"So $\theta \le \gamma^*_{k}$.")
    'So θ ≤ γ*_k.'
    """
    text = re.sub(r"\\[a-z]+", lambda match: _GLYPHS[match[0]], sentence)
    text = re.sub(r"\{(\w)\}", r"\1", text)
    return text.replace("^*", "*").translate(str.maketrans("{}", "()", "$"))
