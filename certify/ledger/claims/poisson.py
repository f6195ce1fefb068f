"""Claims about the Poisson limit of Algorithm 1."""

from fractions import Fraction

import sympy as sp

from certify.check.certificate import require
from certify.kunit.lp.solve import magician_solution
from certify.ledger.claim import Claim, Note, step
from certify.ledger.principles import COMPARISON, EULER, INDUCTION, INTERMEDIATE_VALUES, LIMITS
from certify.ledger.run import Run
from derivations import derive
from derivations.obligations import k_unit

EULER_BOUND = Claim(
    "euler-bound",
    "Proof of Theorem 2",
    "Algorithm 1 is Euler's method for the ODE of Definition 3. On $Nk$ uniform queries it ends "
    "within $(e^{2k} - 1)/N$ of the solution, at every level.",
    "Every k, N and θ in [0, 1].",
    [
        step(
            "A query lowers $u$ by $p$ times a function $f(u)$. So Algorithm 1 is Euler's method "
            "for $u' = -f(u)$, with the probabilities as its steps.",
            "algorithm-1",
        ),
        step(
            "Each entry of $f$ has at most two terms $min(θ, u_l)$, so $f$ is $2$-Lipschitz.",
            k_unit.LIPSCHITZ,
        ),
        step(
            "So there is one solution, and it is the limit of Algorithm 1. Like it, it never rises "
            "and keeps the levels below $k$ in order.",
            EULER,
            LIMITS,
            "lemma-8",
        ),
        step(
            "With $p = 1$ as the rate, $y = 1 - u$ then passes through the three phases of "
            "Definition 3, and so is the function defined there.",
            k_unit.PHASES,
        ),
        step(
            "Along it $f$ lies in $[0, 1]$. So the error is at most half of the stated bound.",
            k_unit.BOUNDED_RATES,
            EULER,
        ),
    ],
)

THEOREM_2 = Claim(
    "theorem-2",
    "Theorem 2",
    "Exactly one $θ$ makes the last level $y_k$ of Definition 3's ODE end at $y_k(k) = 1 - θ$. "
    "This $γ^*_k$ is the infimum of the LP's optimum over all $p$ with $Σ p = k$.",
    "Every k, and every T and p in [0, 1]. The guarantee also holds when Σp < k.",
    [
        step(
            "Let $Y(θ)$ be the ODE's $y_k(k)$. It is a limit of Algorithm 1's $y_k$, so it never "
            "falls as $θ$ rises, and its rate is at most $Σ p = k$. So it is continuous, with "
            "$Y(0) = 0$.",
            "euler-bound",
            "lemma-7",
            LIMITS,
        ),
        step("So $Y(θ) = 1 - θ$ has exactly one root $γ^*_k$.", INTERMEDIATE_VALUES),
        step(
            "Take $θ < γ^*_k$, so that $Y(θ) < 1 - θ$. Cut each query of $p$ into $N$ equal parts. "
            "For large $N$, Algorithm 1's $y_k$ ends under $1 - θ$ too, and so it is feasible.",
            EULER,
            "lemma-6",
        ),
        step(
            "Joining the parts again never lowers the optimum, so $p$ achieves $θ$. If $Σ p < k$, "
            "first add queries at the end.",
            "lemma-2",
            INDUCTION,
        ),
        step(
            "Take $θ > γ^*_k$, so that $Y(θ) > 1 - θ$. For $Nk$ uniform queries and large $N$, "
            "$y_k$ is above $1 - θ$ even before the last query, which adds at most $1/N$. So the "
            "optimum is under $θ$.",
            "theorem-1",
        ),
    ],
    figure="ratios",
)


def _one_query_too_many(run: Run) -> Note:
    best, root = run.witness("two-thirds", "1/2,1/2", 1), Fraction(1, 2)
    is_root = sum(magician_solution(best.p, 1, root).x[0]) == 1 - root
    require(is_root and root != best.theta, "the printed equation gives the optimum on the witness")
    return Note(
        "typo",
        "The proof's Y_N sums over all N·k queries. With k = 1 and N = 2 its root is then "
        f"{root}, but the optimum is {best.theta}.",
        "The sum stops one query before the end, as in Theorem 1. The limit in N is the same.",
    )


THEOREM_2_PROOF = Claim(
    "theorem-2-proof",
    "Proof of Theorem 2",
    "For $Nk$ uniform queries, the optimum is the $θ$ at which the last level reaches $1 - θ$ just "
    "before the last query.",
    "Every k and N.",
    [step("This is Theorem 1 with $p_t = 1/N$.", "theorem-1")],
    notes=[_one_query_too_many],
)

ENCLOSURE_THEOREM = Claim(
    "enclosure-theorem",
    "Not in the paper; behind every certified γ*_k",
    "Take any $0 = τ_1 ≤ … ≤ τ_{k+1} = k$. Let $w_0 = 0$, and from $τ_{l+1}$ on let $w_l$ start at "
    "$1$ and follow $w_l' = w_{l-1} - w_l$. Let the area $A_l$ be the integral of $1 - w_{l-1}$ "
    "from $τ_l$ to $τ_{l+1}$. Then "
    "$1/(1 + max A_l) ≤ γ^*_k ≤ 1/(1 + min A_l)$.",
    "Every k and every partition.",
    [
        step(
            "Each $w_l$ stays in $[0, 1]$, so no area is negative.",
            COMPARISON,
            INDUCTION,
        ),
        step(
            "For the ODE's solution $u$ at $θ$, we have $θ ≤ γ^*_k$ if $u_k(k) ≥ θ$, and "
            "$θ ≥ γ^*_k$ if $u_k(k) ≤ θ$.",
            "theorem-2",
            "euler-bound",
        ),
        step(
            "A higher $u_{l-1}$ only slows the fall of $u_l$. So a function $v$ can be compared "
            "with $u$ one level after another.",
            k_unit.COOPERATIVE,
            k_unit.LIPSCHITZ,
            COMPARISON,
        ),
        step(
            "Let $v_l$ be $1$ until $τ_l$. Then let it be $1 - θs$ until $τ_{l+1}$, where $s$ is "
            "the area so far, and $θw_l$ after that. Each piece solves the ODE, if the middle one "
            "stays at $θ$ or above. Level $k$ has no third piece.",
            k_unit.TRIAL_PIECES,
            k_unit.LAST_LEVEL,
        ),
        step(
            "With $A = max A_l$ and $θ = 1/(1 + A)$ it does, and $v$ jumps only down. So "
            "$u_k(k) ≥ v_k(k) ≥ θ$.",
            k_unit.TRIAL_JUMP,
        ),
        step(
            "With $A = min A_l$ and $θ = 1/(1 + A)$, each middle piece gets down to $θ$. Hold it "
            "there. Then $v$ is continuous and falls no faster than the ODE asks, so "
            "$u_k(k) ≤ v_k(k) = θ$.",
            k_unit.TRIAL_HELD,
        ),
    ],
    in_paper=False,
)


def _matched_coefficients(run: Run) -> str:
    derived, q = derive(topic="recursions").results, sp.Symbol("q")
    printed = {
        "zeta_{l,q}": (q + 1) * sp.Symbol("zeta_{l,q+1}") - sp.Symbol("psi_{l-1,q}"),
        "psi_{l,q}": sp.Symbol("psi_{l-1,q-1}") / q,
    }
    for name, formula in printed.items():
        require(sp.expand(derived[name] - formula) == 0, f"the ODE gives {name} = {derived[name]}")
    k = 20 if run.thorough else 4
    derive(k)
    return f"Both are symbolic identities. The solution that they build was verified for k = {k}."


RECURSIONS = Claim(
    "recursions",
    "Section 3.3",
    "In Definition 3, $y_l$ first rises as $ζ_l + θt + Σ_{q<l-1} ζ_{l,q} t^q e^{-t}$, and is then "
    "saturated as $1 + Σ_{q<l} ψ_{l,q} t^q e^{-t}$. The coefficients obey "
    "$ζ_{l,q} = (q + 1)·ζ_{l,q+1} - ψ_{l-1,q}$, with $ζ_{l,l-1} = 0$, and "
    "$ψ_{l,q} = ψ_{l-1,q-1}/q$ for $q ≥ 1$.",
    "Every l, as a symbol. Continuity, and not a recursion, fixes ζ_l and ψ_(l,0).",
    [
        step(
            "Suppose that $y_{l-1}$ is saturated in this form, as $y_0 = 1$ is. Define the "
            "coefficients of level $l$ by the recursions. Then the terms in $t^q e^{-t}$ match in "
            "each phase, so both forms solve their equations.",
            _matched_coefficients,
        ),
        step(
            "The free constants $ζ_l$ and $ψ_{l,0}$ give each form the value at which its phase "
            "starts. The solution is unique, so it has these forms, and so on for every $l$.",
            COMPARISON,
            INDUCTION,
        ),
    ],
)
