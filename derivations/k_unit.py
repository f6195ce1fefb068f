"""The closed form of Definition 3 for k units, and the equations that define γ*_k."""

from functools import partial

import sympy as sp

from derivations.flatten import flat_equations
from derivations.levels import Level, level
from derivations.recursions import t, theta
from derivations.steps import Derivation, Piece
from derivations.verification import verify


def _math(time: sp.Expr) -> str:
    return f"${sp.latex(time)}$"


def _coefficient_sentence(symbol: sp.Symbol, part: Level) -> str:
    letter, _, *index = symbol.name.split("_")
    if letter == "zeta" and not index:
        return f"The piece is $0$ at {_math(part.start)}, which fixes its constant."
    if letter == "zeta":
        return f"Match the coefficients of $t^{{{index[0]}}} e^{{-t}}$."
    if index == ["0"]:
        return rf"The piece is $1 - \theta$ at {_math(part.end)}, which fixes the last coefficient."
    return f"Match the coefficients of $t^{{{int(index[0]) - 1}}} e^{{-t}}$."


def _explain(result: Derivation, part: Level) -> None:
    y = sp.Function(f"y_{part.number}")(t)

    def define(letter: str) -> None:
        for symbol, value in part.coefficients.items():
            if symbol.name.startswith(letter):
                result._state(_coefficient_sentence(symbol, part), symbol, value)

    result._state(
        f"Level {part.number} is the chance that at least {part.number} have been served. It "
        f"rises from {_math(part.start)} to {_math(part.end)}, with slope "
        rf"$\theta - 1 + y_{{{part.number - 1}}}$"
        + (", where $y_0 = 1$." if part.number == 1 else "."),
        y,
        part.rising,
    )
    define("zeta")
    if part.saturated is not None:
        result._state(
            f"After {_math(part.end)} it is saturated, with slope "
            f"$y_{{{part.number - 1}}} - y_{{{part.number}}}$.",
            y,
            part.saturated,
        )
        define("psi")


def k_unit(k: int) -> Derivation:
    """Build every level, verify it identically, and state the system for θ and t_2 ... t_k."""
    levels = [level(number, k) for number in range(1, k + 1)]
    title = rf"From the ODE to $\gamma^*_{{{k}}}$"
    pieces: list[Piece] = []
    coefficients: dict[sp.Symbol, sp.Expr] = {}
    result = Derivation(title, [], {}, pieces, coefficients, partial(flat_equations, levels))
    for part in levels:
        verify(part)
        _explain(result, part)
        coefficients.update(part.coefficients)
        pieces.append(Piece(part.number, part.start, part.end, part.rising))
        if part.saturated is not None:
            pieces.append(Piece(part.number, part.end, sp.Integer(k), part.saturated))
    for part in levels:
        sentence = rf"Level {part.number} reaches $1 - \theta$ at {_math(part.end)}"
        ending = rf". The $\theta$ that solves the whole system is $\gamma^*_{{{k}}}$."
        sentence += ending if part.saturated is None else ", which defines that time."
        result._state(sentence, part.rising.xreplace({t: part.end}), 1 - theta)
    return result
