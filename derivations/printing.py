"""Expressions as LaTeX and as text, in the order and with the signs that a person would write."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from derivations.notation import LETTERS, sentence_text

_LINE = 150  # characters of LaTeX source, which is roughly one printed line
_LATEX_SIGNS = {"==": "=", "<=": r"\le", ">=": r"\ge", "<": "<", ">": ">"}
_TEXT_SIGNS = {"==": "=", "<=": "≤", ">=": "≥", "<": "<", ">": ">"}
_SETTINGS = {"full_prec": False, "order": "none"}
_SYMBOL = re.compile(r"([A-Za-z]+)(_[^(']*)?(\(.*\))?('?)")
_FIRST = {stem: i for i, stem in enumerate(("gamma", "theta", "varepsilon", "lambda", "p", "q"))}
# Typical values, by a symbol's first letters. Every other symbol is typically a small chance.
_TYPICAL = {"T": 10, "n": 10, "lambda": 1, "r": sp.Rational(3, 2), "t": 1}


def _stem(symbol: sp.Symbol) -> str:
    stem = re.split(r"[_(']", symbol.name)[0]
    return "varepsilon" if stem == "epsilon" else stem


def _is_typically_negative(total: sp.Expr) -> bool:
    values = {s: sp.S(_TYPICAL.get(_stem(s), sp.Rational(1, 10))) for s in total.free_symbols}
    return not total.has(sp.Derivative, sp.Integral) and bool(total.xreplace(values).is_negative)


def _rank(factor: sp.Expr) -> tuple[bool, bool, int, bool, str]:
    """Ratios and chances go first, then small letters, then capitals: γ·(1 − p)·U·e^−t."""
    base = factor.as_base_exp()[0]
    stems = list(map(_stem, base.free_symbols))
    has_capital = any(stem[0].isupper() for stem in stems)
    place = max((_FIRST.get(stem, len(_FIRST)) for stem in stems), default=0)
    is_latin = not any(stem in LETTERS for stem in stems)
    return (
        base == sp.E,
        has_capital,
        place + len(_FIRST) * base.is_Add,
        is_latin,
        min(stems, default=""),
    )


def _upright(term: sp.Expr) -> sp.Expr:
    """Order a product, and turn each bracket to be typically positive: 9/(22 − 5ε)."""
    if not term.is_Mul:
        return term
    coefficient, factors = term.as_coeff_mul()
    turned = []
    for factor in factors:
        base, power = factor.as_base_exp()
        if base.is_Add and power.is_Integer and _is_typically_negative(base):
            coefficient, factor = coefficient * (-1) ** power, (-base) ** power
        turned.append(factor)
    turned.sort(key=_rank)
    return sp.Mul(*([coefficient] if coefficient != 1 else []), *turned, evaluate=False)


def _place(term: sp.Expr) -> tuple[bool, bool, bool, int, bool]:
    """What is added comes before what is taken away, and the simple before the rest: 1 − γ − H."""
    coefficient, factors = term.as_coeff_mul()
    taken_away = bool(coefficient < 0)
    is_latin = not any(_stem(symbol) in LETTERS for symbol in term.free_symbols)
    is_change = any(_stem(symbol) == "Delta" for symbol in term.free_symbols)
    is_involved = is_change or term.has(sp.exp)
    return taken_away, term.is_Number == taken_away, is_involved, len(factors), is_latin


def _terms(total: sp.Expr) -> list[sp.Expr]:
    return sorted(map(_upright, total.as_ordered_terms()), key=_place)


def _symbol_latex(symbol: sp.Symbol) -> str:
    """Set `zeta_3_1` with the subscript 3,1."""
    match = _SYMBOL.fullmatch(symbol.name)
    if match is None:
        return str(symbol.name)
    _, indices, argument, prime = match.groups("")
    stem, indices = _stem(symbol), re.sub("[{}]", "", indices[1:]).replace("_", ",")
    letter = f"\\{stem}" if stem in LETTERS else stem
    return letter + prime + (f"_{{{indices}}}" if indices else "") + argument


class _Human:
    """The order of terms and the turning of brackets, for either kind of printer."""

    def _as_ordered_terms(self, total: sp.Add, order: Any = None) -> list[sp.Expr]:
        return _terms(total)

    def _print_Mul(self, product: sp.Mul) -> Any:
        return super()._print_Mul(_upright(product))  # type: ignore[misc]


class _Latex(_Human, LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return _symbol_latex(symbol)


class _Ascii(_Human, StrPrinter):  # type: ignore[misc]
    pass


class _Text(_Ascii):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        return sentence_text(f"${_symbol_latex(symbol)}$")

    def _print_Function(self, call: sp.Function) -> str:
        name = {"LambertW": "W", "log": "ln"}.get(call.func.__name__, call.func.__name__)
        letter = sentence_text(f"${LETTERS.get(name, name)}$")
        return f"{letter}({self.stringify(call.args, ', ')})"

    def _print_exp(self, power: sp.exp) -> str:
        (exponent,) = power.args
        return (
            f"e^{self._print(exponent)}" if exponent.is_Symbol else f"e^({self._print(exponent)})"
        )

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "e"

    def _print_LatticeOp(self, choice: sp.Expr) -> str:
        return f"{type(choice).__name__.lower()}({self.stringify(choice.args, ', ')})"

    def _print_Derivative(self, slope: sp.Derivative) -> str:
        ((variable, order),) = slope.variable_count
        power, name = "²" if order == 2 else "", self._print(variable)
        return f"d{power}/d{name}{power} [{self._print(slope.expr)}]"

    def _print_Integral(self, area: sp.Integral) -> str:
        variable, low, high = map(self._print, area.limits[0])
        return f"∫ from {low} to {high} of [{self._print(area.function)}] d{variable}"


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


def as_ascii(expression: sp.Basic) -> str:
    """Return an expression or a relation on one line, in SymPy's syntax."""
    write = _Ascii(_SETTINGS).doprint
    if isinstance(expression, sp.Equality):
        return f"{write(expression.lhs)} = {write(expression.rhs)}"
    return str(write(expression))


def as_text(expression: sp.Basic) -> str:
    """Return an expression or a relation on one line, for people.

    >>> as_text(sp.sympify("-9/(5*epsilon - 22)"))
    '9/(22 − 5ε)'
    """
    if isinstance(expression, sp.Rel):
        return (
            f"{as_text(expression.lhs)} {_TEXT_SIGNS[expression.rel_op]} {as_text(expression.rhs)}"
        )
    text = str(_Text(_SETTINGS).doprint(expression))
    text = text.replace("**", "^").replace("*", "·").replace("-", "−")
    return re.sub(r"(?<![\w^/.])(\d+)·(?![\d(]|e\^|m[ai])", r"\1", text)


def expression_latex(expression: sp.Basic) -> str:
    """Return an expression or a relation as LaTeX, on one line."""
    return str(_Latex(_SETTINGS | {"ln_notation": True}).doprint(expression))


def _lines(relation: sp.Rel) -> list[str]:
    """Return a relation with its sign marked for alignment, and a long sum broken over lines."""
    sign, left = _LATEX_SIGNS[relation.rel_op], expression_latex(relation.lhs)

    def terms(side: sp.Expr) -> list[str]:
        if any(len(expression_latex(term)) > 1.5 * _LINE for term in sp.Add.make_args(side)):
            side = sp.expand_mul(side)  # a long bracket or numerator cannot be broken
        first, *others = map(expression_latex, _terms(side) if side.is_Add else [side])
        return [first, *(term if term.startswith("-") else f"+ {term}" for term in others)]

    if len(left) <= _LINE // 2:
        first, *parts = terms(relation.rhs)
        lines = [f"{left} &{sign} {first}"]
    else:
        first, *parts = terms(relation.lhs)
        right, *more = terms(relation.rhs)
        lines, parts = [f"&{first}"], [*parts, f"{sign} {right}", *more]
    for part in parts:
        if len(lines[-1]) + len(part) > _LINE:
            lines.append(r"&\quad {}")
        lines[-1] += f" {part}"
    return lines


def as_latex(family: Sequence[sp.Basic]) -> str:
    """Return relations as LaTeX, aligned on their signs. It needs amsmath."""
    lines = [
        line
        for member in family
        for line in (_lines(member) if isinstance(member, sp.Rel) else [expression_latex(member)])
    ]
    if len(lines) == 1:
        return lines[0].replace("&", "")
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"
