"""Claims that are proved by constructing an instance."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp

from certify.check.certificate import require
from certify.check.ratio.two_unit_prophet import enclose_g
from certify.knapsack.best_fit import ExactAnalysis
from certify.knapsack.inputs import knapsack_input
from certify.knapsack.paper_instances import PRINTED_RATE, PRINTED_REWARD, paper_instance
from certify.ledger.claim import Claim, Note, step
from certify.ledger.claims.ratios import nearest_decimal
from certify.ledger.principles import (
    BACKWARD_INDUCTION,
    INDUCTION,
    LIMITS,
    POISSON_LIMIT,
)
from certify.ledger.run import Run
from derivations import derive
from derivations.obligations import hard_instances
from derivations.printing import as_text

PRINTED_BOUND = "0.6269"


def value_at(formula: sp.Expr, **values: Fraction | int) -> Fraction:
    """Evaluate a derived formula at rationals, given by the names of its symbols."""
    value = formula.xreplace({s: sp.Rational(values[s.name]) for s in formula.free_symbols})
    return Fraction(int(value.p), int(value.q))


def derives(topic: str, name: str, claimed: sp.Expr) -> Callable[[Run], str]:
    """Return the computation which shows that a derivation's result is identically `claimed`."""

    def compute(_: Run) -> str:
        found = derive(topic=topic).results[name]
        require(sp.cancel(found - claimed) == 0, f"the derivation gives {as_text(found)}")
        return f"SymPy derives {as_text(found)} (certify derive --topic {topic})."

    return compute


def _fixed_horizon(run: Run) -> Note:
    fixed = value_at(derive(topic="theorem-4").results["gamma_T"], T=4)
    require(fixed > run.constants.knapsack.upper, "one limit is enough on the witness")
    return Note(
        "gap",
        f"The proof lets only ε → 0. With T = 4 its bound then tends to {fixed}, above the "
        "constant.",
        "Let T → ∞ as well.",
    )


THEOREM_4 = Claim(
    "theorem-4",
    "Theorem 4",
    "No policy guarantees more than $1/(3 + e^{-2})$ of the LP's value on a knapsack.",
    "Every policy.",
    [
        step(
            "Let $0 < ε ≤ 1/4$. Send a sure query of size $ε$; then $n ≥ 2$ of size $1/2 + ε$, "
            "chance $p$ and reward $1$; and last one of size $1$, chance $ε$ and reward $1/ε$. The "
            "first pays $(1 - p)^n$."
        ),
        step(
            "Choose $p$ to make the load $1$. The LP then takes every query, and is worth "
            "$1 + np + (1 - p)^n$.",
            hard_instances.FULL_LOAD,
        ),
        step(
            "After a large query nothing more fits. Let $q$ be the chance that no large one is "
            "still to come. Then an empty knapsack is worth $1$, and one with the tiny query "
            "$1 - q$. Serving the tiny query is a tie, so no policy earns more than $1$.",
            hard_instances.LARGE_QUERY,
            BACKWARD_INDUCTION,
            INDUCTION,
        ),
        step(
            "Let $ε → 0$ and $n → ∞$, so that $np → 2$.",
            POISSON_LIMIT,
            derives("theorem-4", "L", 1 / (3 + sp.exp(-2))),
        ),
    ],
    notes=[_fixed_horizon],
)


def _four_decimals(run: Run) -> str:
    bound, ratio = run.prophet_bound(2).enclosure, run.ratio(2).enclosure
    require(nearest_decimal(bound, 4) == PRINTED_BOUND, f"the bound lies in {bound}")
    require(nearest_decimal(ratio, 4) == "0.6148", f"γ*_2 lies in {ratio}")
    return f"Certificates place the bound in {bound}, and γ*_2 in {ratio}."


def _rounded_down(run: Run) -> Note:
    printed = enclose_g(PRINTED_REWARD, PRINTED_REWARD, PRINTED_RATE, 128).rounded(10)
    best = run.constants.two_unit_prophet
    require(best.lower > Fraction(PRINTED_BOUND), "the best ratio is under the printed bound")
    safe = printed.rounded(6).to_json()["upper"]
    return Note(
        "rounding",
        f"At the printed point g lies in {printed}, and the best ratio itself lies in {best}. So "
        f"the printed '≤ {PRINTED_BOUND}' holds only as a rounding: no instance gets that low.",
        f"The proof gives the bound {safe}, which is {PRINTED_BOUND} to four decimals.",
    )


PROPOSITION_1 = Claim(
    "proposition-1",
    "Proposition 1",
    "To four decimals, no policy with two units guarantees more than $0.6269$ of the prophet's "
    "reward, while $γ^*_2$ is $0.6148$.",
    "Every policy. The bound is a rounding to nearest, and is just under the true value.",
    [
        step(
            "The proof's instance, with $r_1 = r_2 = 1/(1 - e^{-λ})$, is the case $k = 2$ of a "
            "construction for any $k$.",
            "prophet-upper",
        ),
        step("No instance is worse, which the paper does not claim.", "two-units"),
        step("Certify both numbers.", "enclosure-theorem", _four_decimals),
    ],
    basis="certificate",
    notes=[_rounded_down],
)


def _lp_value(_: Run) -> Note:
    value = paper_instance("proposition-2", "1/10").values["relaxation"]
    require(value != 4, "the printed value is right on the witness")
    return Note(
        "typo",
        f"The proof gives the LP's value as 4r. With r = 1 and ε = 1/10 it is {value}.",
        "It is 4r/(1 + 2ε), which has the same limit.",
    )


PROPOSITION_2 = Claim(
    "proposition-2",
    "Proposition 2",
    "A policy that serves only the sizes above half the capacity, or only the others, guarantees "
    "at most $1/4$ of the LP's value.",
    "Every such policy.",
    [
        step(
            "Let $0 < ε < 1/2$. Send a sure query of size $ε$ and reward $r$; two of size "
            "$1/2 + ε$, chance $(1 - 2ε)/(1 + 2ε)$ and reward $r$; and one of size $1$, chance $ε$ "
            "and reward $r/ε$. Either class is worth $r$ online, and the LP $4r/(1 + 2ε)$. Let "
            "$ε → 0$.",
            BACKWARD_INDUCTION,
            derives("proposition-2", "L", sp.Rational(1, 4)),
            LIMITS,
        )
    ],
    notes=[_lp_value],
)

PROPOSITION_3 = Claim(
    "proposition-3",
    "Proposition 3",
    "When rewards equal sizes, no policy guarantees more than $(1 - e^{-2})/2$ of the LP's value.",
    "Every policy.",
    [
        step(
            "Send $T ≥ 2$ queries of size $s = 1/2 + 1/T$ and chance $p = 2/T$. Their load is "
            "$1 + 2/T$, so the LP is worth $1$."
        ),
        step(
            "Only one fits. If $q$ is the chance that none is still to come, an empty knapsack is "
            "worth $s·(1 - q)$.",
            hard_instances.FIRST_TO_COME,
            BACKWARD_INDUCTION,
            INDUCTION,
        ),
        step("Let $T → ∞$.", POISSON_LIMIT, derives("proposition-3", "L", (1 - sp.exp(-2)) / 2)),
    ],
)


def _within_range(_: Run) -> str:
    derived = derive(topic="example-1").results
    falling = {name: value_at(derived[name]) for name in ("gamma_1", "gamma_2", "gamma_3")}
    # The range is convex, and the uniform γ rises with ε, so its two ends are enough.
    uniform = [dict.fromkeys(falling, value_at(derived["gamma"], epsilon=end)) for end in (0, 1)]
    for gammas in (falling, *uniform):
        require(value_at(derived["range"], **gammas) >= 0, "a sequence is outside the laws' range")
    return "Both sequences lie in the range where the laws hold."


def _repeated_label(_: Run) -> Note:
    analysis = ExactAnalysis(
        knapsack_input(paper_instance("example-1", "1/10").queries), ("3/4", "1/2", "1/2", "0")
    )
    law = dict(analysis.laws())[3]
    half, more = law[Fraction(1, 2)], law[Fraction(5, 6)]
    require(half != more, "the two probabilities agree on the witness")
    return Note(
        "typo",
        "The law after query 3 lists the utilisation 5/6 twice. With ε = 1/10 and γ = (3/4, 1/2, "
        f"1/2), that gives it the probabilities {more} and {half}.",
        "The second is the probability of the utilisation 1/2.",
    )


EXAMPLE_1 = Claim(
    "example-1",
    "Example 1",
    "Four queries have the chances $2/3, 2/3, 1 - ε, ε/3$ and the sizes $1/2, 1/2, 1/3, 1$. As "
    "$ε → 0$, best-fit with one $γ$ for all fills at most $9/22$ of the knapsack in the mean, and "
    "with a falling sequence $7/12$.",
    "Every 0 < ε < 1, as a symbol.",
    [
        step(
            "Follow best-fit in symbols. For one $γ$, the last query needs the knapsack to be "
            "empty with a chance of at least $γ$.",
            derives("example-1", "U_0", sp.Rational(9, 22)),
        ),
        step(
            "The sequence $3/4, 1/2, 1/2, 0$ gives up the last query.",
            derives("example-1", "U", sp.Rational(7, 12)),
            _within_range,
        ),
    ],
    notes=[_repeated_label],
)


UNIT_DENSITY_UPPER = Claim(
    "unit-density-upper",
    "Not in the paper; improves on Proposition 3",
    "When rewards equal sizes, no policy guarantees more than $(e - 1)/(2e - 1)$ of the LP's "
    "value.",
    "Every policy.",
    [
        step(
            "Take $0 < ε ≤ d < 1/2$. Send a sure query of size $d$, and then $n$ of size "
            "$s = 1 - d + ε ≤ 1$ and chance $p = 1/n$. The load is $1 + ε$, "
            "so the LP is worth $1$."
        ),
        step(
            "No two queries fit together, so serving the first earns $d$. Refusing it earns "
            "$s·(1 - q)$, where $q$ is the chance that no other comes.",
            hard_instances.FIRST_TO_COME,
            BACKWARD_INDUCTION,
            INDUCTION,
        ),
        step(
            "Let $ε → 0$ and $n → ∞$, and choose $d$ so that the two are equal.",
            POISSON_LIMIT,
            derives("unit-density-upper", "L", (sp.E - 1) / (2 * sp.E - 1)),
        ),
    ],
    in_paper=False,
)
