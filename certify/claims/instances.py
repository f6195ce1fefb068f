"""Claims that the paper proves by constructing an instance."""

from fractions import Fraction
from itertools import product

import sympy as sp

from certify.arithmetic.text import approximate_text
from certify.check.certificate import require
from certify.check.ratio.two_unit_prophet import enclose_g
from certify.claims.model import Finding, amended, claim, slip
from certify.claims.run import Run
from certify.knapsack.analysis import best_fit
from certify.knapsack.paper_instances import PRINTED_RATE, PRINTED_REWARD, paper_instance
from derivations import derive

_EPSILONS = (Fraction(1, 4), Fraction(1, 10), Fraction(1, 1000))
_KNAPSACK_RATIO = 1 / (3 + sp.exp(-2))
_UNIT_DENSITY_BOUND = (1 - sp.exp(-2)) / 2


def _at(formula: sp.Expr, **values: Fraction | int) -> Fraction:
    """Evaluate a derived formula at rationals, given by the names of its symbols."""
    value = formula.xreplace({s: sp.Rational(values[s.name]) for s in formula.free_symbols})
    return Fraction(int(value.p), int(value.q))


def _require_identity(left: sp.Expr, right: sp.Expr, name: str) -> None:
    require(sp.cancel(left - right) == 0, f"{name} is {left}")


@claim(
    "theorem-4",
    "Theorem 4",
    "No policy guarantees more than 1/(3 + e⁻²), as one instance shows when its ε tends to 0.",
)
def theorem_4(_: Run, limit: sp.Expr = _KNAPSACK_RATIO) -> Finding:
    derived = derive(topic="theorem-4").results
    _require_identity(derived["L"], limit, "the double limit")
    for epsilon, horizon in product(_EPSILONS, (4, 6, 30)):
        ratio = paper_instance("theorem-4", epsilon, horizon).values["ratio"]
        require(
            ratio == _at(derived["gamma"], epsilon=epsilon, T=horizon), "the exact ratio differs"
        )
    fixed = _at(derived["gamma_T"], T=4)
    require(
        bool(sp.Rational(fixed) > _KNAPSACK_RATIO), "the witness does not refute the single limit"
    )
    return slip(
        "The bound for all ε and T, as symbols; and nine instances with rewards.",
        "The double limit is a symbolic identity. On each instance an exact dynamic program met "
        "the formula.",
        witness=f"With T = 4 the bound tends to {fixed} as ε → 0, which is above the constant.",
        correction="The limit needs T → ∞ as well as ε → 0.",
    )


@claim(
    "proposition-1",
    "Proposition 1",
    "With two units, no policy guarantees more than 0.6269 of the prophet's reward.",
)
def proposition_1(run: Run, corrected: str = "0.626902") -> Finding:
    printed = enclose_g(PRINTED_REWARD, PRINTED_REWARD, PRINTED_RATE, 128).rounded(10)
    best = run.constants.two_unit_prophet_upper
    require(
        min(printed.lower, best.lower) > Fraction("0.6269"),
        "the witness does not refute the digits",
    )
    require(max(printed.upper, best.upper) <= Fraction(corrected), f"g lies in {best} at best")
    ratio = paper_instance("proposition-1", "1/100000", 300).values["ratio"]
    require(abs(ratio - printed.lower) < Fraction(1, 1000), "a finite instance is far from g")
    return amended(
        "g at the printed point and at the best point found; and one finite instance.",
        f"Both values are certified. With T = 300 the exact ratio is about "
        f"{approximate_text(ratio, 5)}. "
        "That no other point does better is not proved.",
        witness=f"At the printed point g lies in {printed}, and at the best point found in {best}. "
        "Both are just above 0.6269.",
        correction=f"The proof gives the bound {corrected}, which is 0.6269 to four decimals. "
        f"(Two of "
        "its formulas also lack a closing parenthesis.)",
    )


@claim(
    "proposition-2",
    "Proposition 2",
    "A policy that serves only large or only small queries guarantees at most 1/4, by an instance "
    "whose LP value is 4r.",
)
def proposition_2(_: Run, limit: Fraction = Fraction(1, 4)) -> Finding:
    derived = derive(topic="proposition-2").results
    _require_identity(derived["L"], sp.Rational(limit), "the limit")
    for epsilon in _EPSILONS:
        values = paper_instance("proposition-2", epsilon).values
        require(
            values["relaxation"] == _at(derived["UP"], epsilon=epsilon, r=1), "the LP value differs"
        )
        require(values["ratio"] == _at(derived["rho"], epsilon=epsilon), "the exact ratio differs")
    value = paper_instance("proposition-2", "1/10").values["relaxation"]
    require(value != 4, "the witness does not refute the printed value")
    return slip(
        "All ε and r, as symbols; and three instances.",
        f"The limit {limit} is a symbolic identity, and exact dynamic programs met the formulas.",
        witness=f"With r = 1 and ε = 1/10 the LP value is {value}.",
        correction="The LP value is 4r/(1 + 2ε), which has the same limit.",
    )


@claim(
    "proposition-3",
    "Proposition 3",
    "For unit density, no policy guarantees more than (1 − e⁻²)/2 of the LP's value.",
)
def proposition_3(_: Run, limit: sp.Expr = _UNIT_DENSITY_BOUND) -> Finding:
    derived = derive(topic="proposition-3").results
    _require_identity(derived["L"], limit, "the limit")
    require(bool((derived["psi"] - 1).is_positive), "the load does not fill the LP")
    for horizon in (2, 7, 100):
        values = paper_instance("proposition-3", horizon=horizon).values
        exact = values["online"], values["relaxation"]
        require(exact == (_at(derived["V"], T=horizon), Fraction(1)), "the exact values differ")
    return Finding(
        "proved",
        "The proof's instance for all T, as a symbol.",
        "The limit of its online value is a symbolic identity, and exact dynamic programs met the "
        "formula for T = 2, 7 and 100. Its load is 1 + 2/T until the LP scales it, so the LP "
        "value is 1.",
    )


@claim(
    "example-1",
    "Example 1",
    "On four given queries a uniform γ reaches 9/22 and a falling sequence 7/12, by the laws "
    "listed.",
)
def example_1(_: Run, utilisation: Fraction = Fraction(7, 12)) -> Finding:
    derived, gammas = derive(topic="example-1").results, ("3/4", "1/2", "1/2", "0")
    _require_identity(derived["U"], sp.Rational(utilisation), "the utilisation")
    require(_at(derived["gamma"], epsilon=0) == Fraction(9, 22), "the uniform limit is not 9/22")
    for epsilon in _EPSILONS:
        analysis = best_fit(paper_instance("example-1", epsilon).queries, gammas)
        require(
            analysis.gamma_max == _at(derived["gamma"], epsilon=epsilon), "the largest γ differs"
        )
        law = dict(analysis.laws())[3]
        values = {f"gamma_{t}": Fraction(gamma) for t, gamma in enumerate(gammas, 1)}
        require(
            all(m == _at(derived[f"P_3({x})"], epsilon=epsilon, **values) for x, m in law.items()),
            "a law differs",
        )
        second = (2 * values["gamma_2"] / 3 - 2 * values["gamma_1"] / 9) * epsilon
        require(
            law[Fraction(1, 2)] == second != law[Fraction(5, 6)],
            "the witness does not refute the label",
        )
    return slip(
        "All ε, as a symbol; and the exact law for three values of ε.",
        "Both limits are symbolic identities. For ε > 0 the largest uniform γ is 9/(22 − 5ε).",
        witness="The law after query 3 lists the utilisation 5/6 twice, with different "
        "probabilities.",
        correction="The second of them is the probability of the utilisation 1/2.",
    )
