"""Claims about Algorithm 1 and the feasibility of its output."""

from collections.abc import Sequence
from fractions import Fraction

from certify.arithmetic.text import short_text
from certify.check.certificate import require
from certify.check.lp.columns import column_of
from certify.check.lp.conditions import primal_violations
from certify.kunit.lp.result import MagicianSolution
from certify.kunit.lp.solve import magician_solution
from certify.ledger.claim import Claim, Note, step
from certify.ledger.principles import INDUCTION, INTERMEDIATE_VALUES
from certify.ledger.run import Run
from derivations.obligations import k_unit

EVERY_INPUT = "Every k, T and p in [0, 1]."


def overshoot(solution: MagicianSolution) -> Fraction:
    """Return Σ_{τ<T} x_{k,τ} − (1 − θ), whose root Lemma 1 calls θ*."""
    return sum(solution.x[-1][:-1], solution.theta - 1)


def pseudocode(
    p: Sequence[Fraction], k: int, theta: Fraction, saturate: bool
) -> list[list[Fraction]]:
    """Follow Algorithm 1 line by line. Without `saturate`, what it leaves undefined is 0."""
    x: list[list[Fraction]] = []
    start = 0
    for level in range(1, k + 1):
        row, end = [Fraction(0)] * len(p), None
        for t in range(start, len(p)):
            owed = theta * p[t] - sum(lower[t] for lower in x)
            room = p[t] * ((sum(x[-1][:t]) if x else 1) - sum(row))
            if end is None and level < k and owed > room:
                end = t
            if end is None or level == 1 or saturate:
                row[t] = owed if end is None else room
        x.append(row)
        start = len(p) if end is None else end
    return x


def _missing_line(run: Run) -> Note:
    best = run.witness("algorithm-1", ",".join(["1/3"] * 9), 3)
    printed = pseudocode(best.p, best.k, best.theta, saturate=False)
    columns = [column_of([x.as_integer_ratio() for x in xs]) for xs in zip(*printed, strict=True)]
    failures = list(primal_violations(best.k, best.p, best.theta, columns))
    require(bool(failures), "the printed pseudocode is feasible on the witness")
    return Note(
        "gap",
        "The pseudocode does not define x_(l,t) after t_(l+1) for 1 < l < k. If those are left at "
        f"0, take k = 3, nine queries of probability 1/3 and θ* = {short_text(best.theta)}. Then "
        f"the constraint {failures[0][1].removeprefix('(b) ')}, where q is the chance that l − 1 "
        "units are gone.",
        "After t_(l+1), x_(l,t) is at its upper bound, as the prose before the pseudocode says.",
    )


ALGORITHM_1 = Claim(
    "algorithm-1",
    "Algorithm 1",
    "Let $x_l$ be the chance that Algorithm 1 gives a query of being served as the $l$-th, and let "
    "$u_l$ be $1$ less the earlier queries' $x_l$, with $u_0 = 0$. Then "
    "$x_l = p·(min(θ, u_l) - min(θ, u_{l-1}))$ for $l < k$, and a query's $x_l$ sum to $θp$. Also "
    "$0 ≤ u_1 ≤ … ≤ u_{k-1} ≤ 1$ throughout.",
    "Every k, T, p and θ in [0, 1]. The output is a policy only if it is feasible (Lemma 6).",
    [
        step(
            "Let $u_l = 1 - Σ x_{l,τ}$, summed over the queries so far, and let $u_0 = 0$. "
            "Consider the recursion $x_l = p·(min(θ, u_l) - min(θ, u_{l-1}))$ for $l < k$, with "
            "$x_k = p·(θ - min(θ, u_{k-1}))$. Each query lowers $u_l$ by $x_l$."
        ),
        step(
            "For $l < k$, a query leaves $u_l$ between the old $u_{l-1}$ and the old $u_l$. So "
            "$0 ≤ u_1 ≤ … ≤ u_{k-1} ≤ 1$ always, and a level that is under $θ$ stays under it.",
            k_unit.ORDER,
            INDUCTION,
        ),
        step(
            "The $x_v$ with $v < l$ sum to $p·min(θ, u_{l-1})$, so what is still owed is "
            "$p·(θ - min(θ, u_{l-1}))$. The recursion gives level $l$ nothing while $u_{l-1} ≥ θ$, "
            "then all that is owed, and, from the first query at which that would break its bound, "
            "the bound. These are the three phases of Algorithm 1. A query with $p = 0$ gets $0$ "
            "in each.",
            k_unit.PHASES,
        ),
        step("So the recursion is Algorithm 1, and each query's $x_l$ sum to $θp$.", INDUCTION),
    ],
    notes=[_missing_line],
)

LEMMA_8 = Claim(
    "lemma-8",
    "Lemma 8",
    "Algorithm 1 never gives a negative probability, even for an infeasible $θ$.",
    "Every k, T, p and θ in [0, 1].",
    [
        step("Algorithm 1 is a recursion whose levels below $k$ stay in order.", "algorithm-1"),
        step("So each $x_l$ is at least $0$. The last needs no order.", k_unit.NO_NEGATIVE_FLOW),
    ],
)

LEMMA_6 = Claim(
    "lemma-6",
    "Lemma 6",
    "Algorithm 1 is feasible exactly when the last unit's use before the last query is at most "
    "$1 - θ$.",
    "Every k, T, θ in [0, 1] and p with p_T > 0. The condition is sufficient for any p.",
    [
        step(
            "Each query gets $θp$ in all, and nothing is negative. So only the bounds "
            "$x_l ≤ p·(u_l - u_{l-1})$ are in question.",
            "algorithm-1",
            "lemma-8",
        ),
        step("The levels below $k$ are in order, and so always meet theirs.", k_unit.WITHIN_ROOM),
        step(
            "While $u_k ≥ θ$, level $k$ follows the same rule as they do. So it stays in order and "
            "meets its bound too. Once $u_k < θ$, any query with $p > 0$ breaks it.",
            k_unit.LAST_LEVEL,
            k_unit.ORDER,
            INDUCTION,
        ),
        step(
            "As $u_k$ never rises, it is at least $θ$ before every query exactly when it is so "
            "before the last. That is the lemma's condition."
        ),
    ],
)


def _wrong_index(_: Run) -> Note:
    low, high = (2 * magician_solution("1/2,1/2,1", 2, theta).x[0][1] for theta in ("3/4", 1))
    require(high < low, "the printed sum rises on the witness")
    return Note(
        "typo",
        "The sum over τ is printed with the term x_(l,t). Read so, for k = 2 and p = (1/2, 1/2, "
        f"1), y_(1,2) falls from {low} to {high} as θ goes from 3/4 to 1.",
        "The term is x_(l,τ), as in the rest of the paper.",
    )


LEMMA_7 = Claim(
    "lemma-7",
    "Lemma 7",
    "Let $y_l = 1 - u_l$ be the sum of Algorithm 1's $x_l$ over the queries so far. It never falls "
    "as $θ$ rises, and it rises at a rate of at most $Σ p$ over those queries.",
    "Every k, T and p, with θ in [0, 1].",
    [
        step("Run Algorithm 1 at $θ$, giving $u$, and at $η ≥ θ$, giving $v$.", "algorithm-1"),
        step(
            "If $v ≤ u$ at every level before a query, then so it is after it. Hence no $y_l$ "
            "falls as $θ$ rises.",
            k_unit.RISES_WITH_THETA,
            k_unit.LAST_RISES_WITH_THETA,
            INDUCTION,
        ),
        step(
            "The $y_l$ sum to $θ·Σ p$, over the queries so far. As none of them falls, none rises "
            "by more than $(η - θ)·Σ p$."
        ),
    ],
    notes=[_wrong_index],
)

LEMMA_1 = Claim(
    "lemma-1",
    "Lemma 1",
    "Exactly one $θ^*$ in $[0, 1]$ makes Algorithm 1's use of the last unit before the last query "
    "equal $1 - θ$, and Algorithm 1 is feasible up to it.",
    EVERY_INPUT,
    [
        step(
            "Let $f(θ)$ be that use, less $1 - θ$. It is continuous and rises strictly.", "lemma-7"
        ),
        step(
            "At $θ = 0$ the $x_l$ are not negative and sum to $0$, so $f(0) = -1$. And $f(1) ≥ 0$.",
            "algorithm-1",
            "lemma-8",
        ),
        step("So $f$ has exactly one root $θ^*$ in $[0, 1]$.", INTERMEDIATE_VALUES),
        step("Up to it $f ≤ 0$, which makes Algorithm 1 feasible.", "lemma-6"),
    ],
)

LEMMA_1_PROOF = Claim(
    "lemma-1-proof",
    "Proof of Lemma 1",
    "At $θ = 1$ the last unit is sometimes used before the last query.",
    "Every k and every p > 0 with more than k queries, as the paper assumes.",
    [
        step(
            "At $θ = 1$, a query leaves $y_l = 1 - u_l$ at least $p$ times the old $y_{l-1}$.",
            "algorithm-1",
            k_unit.SERVES_ALL,
        ),
        step(
            "So after $k$ queries $y_k ≥ p_1·…·p_k > 0$. It never falls, and $k ≤ T - 1$.",
            INDUCTION,
            "lemma-8",
        ),
    ],
)


def _two_thirds(run: Run) -> str:
    best = run.witness("two-thirds", "1/2,1/2", 1)
    require(best.theta == Fraction(2, 3), f"the optimum is {best.theta}")
    return f"An LP certificate gives θ* = {best.theta}."


TWO_THIRDS = Claim(
    "two-thirds",
    "Footnote in Section 2.3",
    "For one unit and two queries of probability $1/2$, the best ratio is $2/3$.",
    "The one instance named.",
    [step("Solve the LP, and check its dual.", _two_thirds)],
    basis="certificate",
)
