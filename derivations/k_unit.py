"""The closed form of Definition 3 for k units, and the equations that define γ*_k."""

from dataclasses import replace
from functools import partial

import sympy as sp

from derivations.builder import Builder, equal
from derivations.flatten import flat_equations
from derivations.levels import Level, level
from derivations.recursions import rising_slope, saturated_slope, t, theta
from derivations.steps import Derivation, Piece
from derivations.verification import verify


def _math(time: sp.Expr) -> str:
    return f"${sp.latex(time)}$"


def _explain(steps: Builder, part: Level) -> None:
    y, start, end = sp.Function(f"y_{part.number}")(t), _math(part.start), _math(part.end)

    def coefficients(letter: str) -> list[sp.Basic]:
        named = part.coefficients.items()
        return [equal(symbol, value) for symbol, value in named if symbol.name.startswith(letter)]

    matching = "Match each power of $t$. " if part.number > 1 else ""
    steps.show(
        f"Level {part.number} rises from {start} to {end}. {matching}It starts from $0$, which "
        "fixes the constant.",
        equal(y, part.rising),
        *coefficients("zeta"),
    )
    if part.saturated is not None:
        steps.show(
            f"After {end} it is saturated. {matching}It starts from $1 - θ$, which fixes the last "
            "coefficient.",
            equal(y, part.saturated),
            *coefficients("psi"),
        )


def k_unit(k: int) -> Derivation:
    """Build every level, verify it identically, and state the system for θ and t_2 ... t_k."""
    steps = Builder.begin(
        f"From the ODE to $γ^*_{{{k}}}$",
        f"Queries arrive as a Poisson process of rate $1$ over the time $[0, {k}]$, and at most "
        f"{k} can be served. The Conservative Magician serves each with chance $θ$, on the paths "
        "that have served the fewest. By Theorem 2, the largest $θ$ for which it never runs out is "
        f"$γ^*_{{{k}}}$, the best guarantee on any input.",
    )
    own, below = sp.Function("y_l")(t), sp.Function("y_{l-1}")(t)
    steps.define(
        "Level $y_l(t)$ is the chance that at least $l$ have been served, and $y_0 = 1$. It rises "
        "from the time $t_l$ by the first equation. Once it reaches $1 - θ$, at the time "
        "$t_{l+1}$, it is saturated and follows the second.",
        equal(own.diff(t), rising_slope(below)),
        equal(own.diff(t), saturated_slope(below, own)),
    )
    levels = [level(number, k) for number in range(1, k + 1)]
    pieces: list[Piece] = []
    for part in levels:
        verify(part)
        _explain(steps, part)
        pieces.append(Piece(part.number, part.start, part.end, part.rising))
        if part.saturated is not None:
            pieces.append(Piece(part.number, part.end, sp.Integer(k), part.saturated))
    steps.show(
        "Each level ends its rise at $1 - θ$, and the last must do so just as time runs out. The "
        f"$θ$ that solves these equations is $γ^*_{{{k}}}$.",
        *(equal(part.rising.xreplace({t: part.end}), 1 - theta) for part in levels),
    )
    return replace(
        steps.finish("theta"),
        pieces=pieces,
        coefficients={name: value for part in levels for name, value in part.coefficients.items()},
        _flatten=partial(flat_equations, levels),
    )
