"""The optimality conditions of the k-unit LP and its dual (Sections 3.1 and 3.2), in integers.

    max θ      (a)  θ·p_t <= Σ_l x_{l,t}
               (b)  0 <= x_{l,t} <= p_t·q_{l,t},  q_{l,t} = [l = 1] + Σ_{τ<t} (x_{l-1,τ} − x_{l,τ})

    min Σ_t p_t·β_{1,t}
               (c)  β_{l,t} + G_{l,t} >= ξ_t,     G_{l,t} = Σ_{τ>t} p_τ·(β_{l,τ} − β_{l+1,τ})
               (d)  Σ_t p_t·ξ_t = 1,   β >= 0,   ξ >= 0

Here x_0 = β_{k+1} = 0. Nothing in this file knows how a solution is constructed.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certify.check.lp.columns import Column, Integer, cofactors, scaled
from certify.progress import tracked

PRIMAL = "primal feasibility"
DUAL = "dual feasibility"
SLACKNESS = "complementary slackness"
OBJECTIVES = "equal objectives"
GROUPS = (PRIMAL, DUAL, SLACKNESS, OBJECTIVES)


class Dual(NamedTuple):
    """columns[t−1] is (ξ_t, β_{1,t} ... β_{k,t}), to be divided by the positive `scale`."""

    columns: Sequence[Column]
    scale: Fraction


def primal_violations(
    k: int, p: Sequence[Fraction], theta: Fraction, x: Sequence[Column], dual: Dual | None = None
) -> Iterator[tuple[str, str]]:
    """Yield (group, failure) for each broken constraint, and each slack one that `dual` prices."""
    if theta < 0:
        yield PRIMAL, "θ >= 0 fails"
    # Arithmetic follows the type of the witness's integers. q and θ share the denominator `unit`.
    one: Integer = x[0].denominator ** 0
    unit, promise = one * theta.denominator, one * theta.numerator
    q = [unit]
    for t, (chance, column) in enumerate(zip(tracked(p, "checking the primal"), x, strict=True), 1):
        a, b = one * chance.numerator, one * chance.denominator
        ours, theirs = cofactors(unit * b, column.denominator)
        *q, unit, promise = scaled([*q, unit, promise], ours)
        served = scaled(column.numerators, theirs)
        xi, *beta = (dual.columns[t - 1].numerators if dual else ()) or (0,)
        levels = max(len(q), len(served), len(beta))
        q, served, beta = (row + [0] * (levels - len(row)) for row in (q, served, beta))

        total = sum(served)
        if total != a * promise:
            if total < a * promise:
                yield PRIMAL, f"(a) θ·p_t <= Σ_l x_(l,t) fails at t = {t}"
            if xi:
                yield SLACKNESS, f"ξ_t is not 0 but (a) is not tight at t = {t}"
        for level, (flow, mass, price) in enumerate(zip(served, q, beta, strict=True), 1):
            room = a * mass
            if not 0 <= flow <= room:
                yield PRIMAL, f"(b) 0 <= x_(l,t) <= p_t·q_(l,t) fails at l = {level}, t = {t}"
            if price and flow != room:
                yield SLACKNESS, f"β_(l,t) is not 0 but (b) is not tight at l = {level}, t = {t}"

        q = [
            b * mass - out + into for mass, out, into in zip(q, served, [0, *served], strict=False)
        ]
        if levels < k and served[-1]:
            q.append(served[-1])
        unit, promise = unit * b, promise * b


def dual_violations(
    k: int, p: Sequence[Fraction], theta: Fraction, x: Sequence[Column], dual: Dual
) -> Iterator[tuple[str, str]]:
    """Yield (group, failure) for the dual's constraints, their slackness and the objectives."""
    # G and the two sums share the denominator `unit`. Only (d) and the objective feel the scale.
    one: Integer = dual.columns[0].denominator ** 0
    unit, weight, objective = one, 0 * one, 0 * one
    future = [0 * one] * k
    for t in tracked(range(len(p), 0, -1), "checking the dual"):
        a, b = one * p[t - 1].numerator, one * p[t - 1].denominator
        ours, theirs = cofactors(unit, dual.columns[t - 1].denominator)
        *future, unit, weight, objective = scaled([*future, unit, weight, objective], ours)
        xi, *beta = scaled(dual.columns[t - 1].numerators, theirs) or (0,)
        beta += [0] * (k + 1 - len(beta))
        served = x[t - 1].numerators

        if xi < 0:
            yield DUAL, f"ξ_t >= 0 fails at t = {t}"
        for i, (price, later) in enumerate(zip(beta, future, strict=False)):
            if price and price < 0:
                yield DUAL, f"β_(l,t) >= 0 fails at l = {i + 1}, t = {t}"
            cover = price + later if price else later
            if cover != xi:
                if cover < xi:
                    yield DUAL, f"(c) β_(l,t) + G_(l,t) >= ξ_t fails at l = {i + 1}, t = {t}"
                if i < len(served) and served[i]:
                    yield (
                        SLACKNESS,
                        f"x_(l,t) is not 0 but (c) is not tight at l = {i + 1}, t = {t}",
                    )

        future = [
            b * later + a * (price - above) if price or above else b * later
            for later, price, above in zip(future, beta, beta[1:], strict=False)
        ]
        unit, weight, objective = b * unit, b * weight + a * xi, b * objective + a * beta[0]

    whole, parts = unit * dual.scale.numerator, dual.scale.denominator
    if weight * parts != whole:
        yield DUAL, "(d) Σ_t p_t·ξ_t = 1 fails"
    if objective * parts * theta.denominator != whole * theta.numerator:
        yield OBJECTIVES, "θ differs from Σ_t p_t·β_(1,t)"
