"""Claims about the unit-density curve."""

from fractions import Fraction

import sympy as sp

from certify.arithmetic.enclosure import round_down
from certify.check.certificate import require
from certify.check.knapsack.invariant import prove_sequence_feasible
from certify.check.knapsack.unit_density import time_to_level
from certify.claims.model import Finding, claim, slip
from certify.claims.ratios import nearest_decimal
from certify.claims.run import Run
from certify.knapsack.curve import unit_density_sequence
from derivations import derive


@claim(
    "lemma-5",
    "Lemma 5",
    "Averaging h over spans of lengths ψ_t gives a feasible sequence, for any ψ and any start γ₀.",
)
def lemma_5(run: Run, factor: Fraction = Fraction(1)) -> Finding:
    generator = run.random("starts")
    for problem in run.knapsacks:
        gammas = unit_density_sequence(problem.loads, Fraction(generator.randint(1, 99), 100))
        prove_sequence_feasible([factor * gamma for gamma in gammas], problem.loads)
    bound = derive(topic="knapsack").results["E_2"]
    (gamma,) = (symbol for symbol in bound.free_symbols if symbol.name == "gamma")
    require(bool(sp.factor(bound.diff(gamma)).is_negative), "the second bound does not fall with γ")
    return Finding(
        "checked",
        f"The loads of {run.knapsack_scope}, each with a random γ₀, and γ̂ rounded down to "
        f"twelve decimals.",
        "Every constraint held in balls. The proof leaves γ₀ in the second constraint where the "
        "first term of γ̂ belongs; that is enough, as the bound falls with γ identically.",
    )


@claim(
    "unit-density",
    "Section 5.2",
    "The best curve guarantees 0.3557 of the LP's value for unit density.",
)
def unit_density(run: Run, printed: str = "0.3557") -> Finding:
    ratio = run.constants.unit_density
    require(Fraction(printed) <= ratio.lower, f"the maximum lies in {ratio}")
    require(nearest_decimal(ratio, 4) == printed, f"the maximum lies in {ratio}")
    return Finding(
        "proved",
        "The maximum of the area under h, over all 0 < γ₀ < 1.",
        f"A certificate places it in {ratio}. That this area is the policy's guarantee rests on "
        "Lemma 5 and Theorem 5.",
    )


@claim(
    "unit-density-start",
    "Section 5.2",
    "The best curve starts at γ₀ ≈ 0.3977, and every curve has h(0) = γ₀.",
)
def unit_density_start(run: Run, printed: str = "0.3977") -> Finding:
    start, level = (
        run.constants.unit_density_gamma0,
        round_down(run.constants.unit_density.lower, 4),
    )
    require(nearest_decimal(start, 4) != printed, "the printed start is the nearest decimal")
    require(round_down(start.lower, 4) == Fraction(printed), f"the maximiser lies in {start}")
    require(time_to_level(Fraction(printed), level, 64).upper < 1, "the printed start falls short")
    high = Fraction(3, 5)
    (after,) = unit_density_sequence([0], high)
    require(after == 1 - high, "the curve does not drop as stated")
    return slip(
        "The maximiser, the printed start, and γ₀ = 3/5.",
        f"The printed start is proved to reach {float(level)} too.",
        witness=f"The maximiser lies in {start}. And from γ₀ = {high}, h drops at once to {after}.",
        correction=f"To nearest the start is {nearest_decimal(start, 4)}; the printed one is "
        f"truncated. "
        "For γ₀ > 1/2 the curve jumps at 0 to 1 − γ₀, which does not affect the maximum.",
    )
