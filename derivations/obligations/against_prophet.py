"""The inequalities behind the best ratio against the prophet."""

import sympy as sp

from derivations.obligations.k_unit import p
from derivations.obligations.language import Obligation, chain, larger, ordered, smaller

rate, z, a, b, o = sp.symbols("lambda z a b o")
A, B, S, W, X, Z = sp.symbols("A B S W X Z")

_W, _Z = larger(0, smaller(X, a) - b), larger(0, smaller(X, a) - B)
TWO_MARGINS = Obligation(
    "two-margins",
    [ordered(b, a)],
    [chain(larger(0, X - b) - larger(0, X - a), "=", W), ordered(b, b + W, a)],
    {W: _W},
)
THREE_LAYERS = Obligation(
    "three-layers",
    [ordered(a, A), ordered(B, A)],
    [ordered(X, B + larger(0, X - a) + Z), ordered(0, Z, A - B)],
    {Z: _Z},
)
UNDER_THE_CHORD = Obligation(
    "under-the-chord",
    [ordered(b, B, A), ordered(a, A)],
    [ordered((A - b) * Z, (A - B) * W)],
    {W: _W, Z: _Z},
)
JUST_ONE_COMES = Obligation(
    "just-one-comes",
    [ordered(0, z), chain(o * (1 - p), "=", p)],
    [chain((1 - p) * z * S + p * z, "=", (1 - p) * z * (S + o))],
)
PROPHET_TOTAL = Obligation(
    "prophet-total",
    [ordered(0, A * z**2), ordered(rate, S)],
    [ordered(2 * B + A + (A - B) * (2 - 2 * z - z * S), A * (3 - (2 + rate) * z**2))],
    {B: A * (1 - z)},
)
ONE_TURNING_POINT = Obligation(
    "one-turning-point",
    [ordered(0, rate), chain(0, "<", z, "≤", 1)],
    [chain(0, "<", (1 + 2 * rate) * z * (2 - z))],
)
