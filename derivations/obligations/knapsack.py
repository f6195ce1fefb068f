"""The Best-fit Magician. F is the distribution function of the utilisation before a query."""

from collections.abc import Callable

import sympy as sp

from derivations.obligations.language import (
    Chain,
    Obligation,
    When,
    chain,
    larger,
    ordered,
    smaller,
)

gamma, g, E, G, H, h, x, y, w, z, K, L, A, s = sp.symbols("gamma gamma_t E G H h x y w z K L A s")
dx, dy = sp.symbols("Delta_x Delta_y")
F = {point: sp.Symbol(f"F({point})") for point in ("0", "b-d", "b", "1-b-d", "1-b", "1-d")}
M = {point: sp.Symbol(f"M({point})") for point in F}

Rule = Callable[[sp.Expr], sp.Expr]


def moved(value: sp.Expr) -> sp.Expr:
    """Return the mass that best-fit moves from at or below a point where F has this value."""
    return smaller(g, larger(0, value - F["1-d"] + g))


def _invariant(name: str, orders: list[Chain], negative: list[str], rule: Rule) -> Obligation:
    """One size d keeps the invariant's tangent. Nothing moves from the `negative` points."""
    used = [point for point in F if point not in (*negative, "1-d")]
    m = {point: M[point] if point in used else 0 for point in F}
    # F(z) falls by M(z) − M(z − d).
    falls = {"0": m["0"], "b": m["b"] - m["b-d"], "1-b": m["1-b"] - m["1-b-d"]}
    definitions = {
        x: F["b"] - F["0"],
        y: F["1-b"] - F["b"],
        **{M[point]: rule(F[point]) for point in used},
        dx: falls["0"] - falls["b"],
        dy: falls["b"] - falls["1-b"],
    }
    given = [
        *orders,
        ordered(0, g, gamma),
        ordered(g, F["1-d"]),
        ordered(0, E, 1),
        ordered(gamma - y, gamma * E),
        ordered(x, gamma * E),
    ]
    return Obligation(name, given, [ordered(x + dx, gamma * E - E * dy)], definitions)


def invariant_steps(rule: Rule = moved) -> list[Obligation]:
    """Return the step for d ≤ b, for b < d ≤ 1 − b, and for d > 1 − b."""

    def rising(*points: str) -> Chain:
        return ordered(*(F[point] for point in points))

    small = [rising("0", "b-d", "b", "1-b", "1-d"), rising("b-d", "1-b-d", "1-b")]
    middle = [rising("0", "b", "1-d", "1-b"), rising("0", "1-b-d", "1-d")]
    large = [rising("0", "1-d", "b", "1-b")]
    return [
        _invariant("invariant-small", small, [], rule),
        _invariant("invariant-middle", middle, ["b-d"], rule),
        _invariant("invariant-large", large, ["b-d", "1-b-d"], rule),
    ]


SMALL_SIZE, MIDDLE_SIZE, LARGE_SIZE = invariant_steps()


def empty_bounds(ratio: sp.Expr, mean: sp.Expr, decay: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return the two bounds of Theorem 5, where `decay` stands for e^(−2·mean/ratio)."""
    return 1 - ratio - mean, 1 - 2 * mean - ratio * decay


PAIRED_LEVELS = Obligation(
    "paired-levels",
    [
        chain(0, "<", h),
        ordered(0, gamma),
        ordered(x, w, z),
        ordered(x, gamma * E),
        *(ordered(1 - z, bound) for bound in empty_bounds(gamma, h, G)),
        When([ordered(y, 2 * h)], ordered(2 * h * E, (2 * h - y) + y * G)),
    ],
    [ordered(x + w, 2 * z - 2 * h)],
    {y: w - x},
)
ROOM_FOR_ANY_SIZE = Obligation(
    "room-for-any-size",
    [ordered(0, G), ordered(0, gamma), chain(gamma * (3 + G), "=", 1)],
    [ordered(gamma, smaller(*empty_bounds(gamma, gamma, G)))],
)

H1, H2, G1, G2, gamma0, gamma1 = sp.symbols("H_1 H_2 G_1 G_2 gamma_0 gamma_1")
BOUNDS_FALL_WITH_MEAN = Obligation(
    "bounds-fall-with-mean",
    [ordered(H1, H2), ordered(G1, 1), ordered(G1 * (gamma - 2 * (H2 - H1)), gamma * G2)],
    list(map(ordered, empty_bounds(gamma, H2, G2), empty_bounds(gamma, H1, G1))),
)
G0 = sp.Symbol("G_0")
BOUNDS_FALL_WITH_GAMMA = Obligation(
    "bounds-fall-with-gamma",
    [ordered(0, gamma1, gamma0), ordered(0, G1, G0)],
    list(map(ordered, empty_bounds(gamma0, H, G0), empty_bounds(gamma1, H, G1))),
)
at_load, at_one, slope = sp.symbols("H(L) H(1) h(L)")
SHORT_LOAD = Obligation(
    "short-load",
    [ordered(0, L, 1), ordered(L * slope, at_load), ordered(at_one - at_load, (1 - L) * slope)],
    [ordered(L * at_one, at_load)],
)
ROUNDED_LOAD = Obligation(
    "rounded-load",
    [chain(0, "<", K), ordered(0, s), chain(s * (K + 1), "=", K), ordered(L, 1), ordered(K * A, 1)],
    [ordered(s * (L + A), 1)],
)
