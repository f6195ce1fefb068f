"""Claims about Algorithm 1 and the feasibility of its output."""

import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise

from certify.arithmetic.text import short_text
from certify.check.certificate import require
from certify.check.lp.columns import column_of
from certify.check.lp.conditions import primal_violations
from certify.claims.model import Finding, Relation, claim, slip
from certify.claims.run import Run
from certify.kunit.lp import Candidate, LpSolution, magician_solution

_HAIR = Fraction(1, 10**20)
_THETAS = "at θ = 0, 1/4, 1/2, 3/4, 1, θ* and θ* ± 10^-20"


def _candidates(solution: LpSolution) -> Iterator[Candidate]:
    """Run Algorithm 1 over a rising list of θ that brackets the optimum closely."""
    near = {min(Fraction(1), solution.theta + step) for step in (-_HAIR, 0, _HAIR)}
    for theta in sorted(near | {Fraction(n, 4) for n in range(5)}):
        yield magician_solution(solution.p, solution.k, theta)


def overshoot(candidate: Candidate) -> Fraction:
    """Return Σ_{τ<T} x_{k,τ} − (1 − θ), whose root Lemma 1 calls θ*."""
    return sum(candidate.x[-1][:-1], candidate.theta - 1)


@claim(
    "lemma-1",
    "Lemma 1",
    "Exactly one θ makes the last unit's use before the last query equal 1 − θ, and Algorithm 1 "
    "is feasible up to that θ.",
)
def lemma_1(run: Run, feasible: Relation = operator.le) -> Finding:
    for solution in run.solutions:
        for candidate in _candidates(solution):
            gap, excess = candidate.theta - solution.theta, overshoot(candidate)
            require(gap * excess > 0 or gap == excess == 0, "the equation has another root")
            require(
                not (feasible(gap, 0) and candidate.failure), f"infeasible: {candidate.failure}"
            )
    return Finding(
        "checked",
        f"{run.lp_scope}, {_THETAS}.",
        "The two sides of the equation crossed only at θ*, and the LP's checker passed every θ ≤ "
        "θ*.",
    )


@claim(
    "lemma-1-proof",
    "Proof of Lemma 1",
    "At θ = 1 the last unit is sometimes used before the last query.",
)
def lemma_1_proof(run: Run, corrected: Relation = operator.ge) -> Finding:
    cases = [*((s.p, s.k) for s in run.solutions), ((Fraction(1, 2),) * 2, 2)]
    values = [overshoot(magician_solution(p, k, 1)) for p, k in cases]
    require(values[-1] == 0, "the witness does not refute the strict inequality")
    require(all(corrected(value, 0) for value in values), "the corrected inequality fails")
    return slip(
        f"{run.lp_scope}, and the witness.",
        "The corrected inequality held each time.",
        witness="With k = 2 and p = (1/2, 1/2), the second unit is never used before the last "
        "query.",
        correction="That use is at least 0, which is all that the proof needs. For T ≤ k the "
        "root is θ* = 1.",
    )


@claim(
    "lemma-6",
    "Lemma 6",
    "Algorithm 1 is feasible exactly when the last unit's use before the last query is at most 1 "
    "− θ.",
)
def lemma_6(run: Run, within: Relation = operator.le) -> Finding:
    for solution in run.solutions:
        for candidate in _candidates(solution):
            require(
                within(overshoot(candidate), 0) == (not candidate.failure), "the test misjudges a θ"
            )
    best = run.witness("last-query-impossible", "1/2,1/2,0", 1)
    require(overshoot(best) > 0, "the witness does not refute the lemma")
    return slip(
        f"{run.lp_scope}, {_THETAS}.",
        "The condition agreed with the LP's checker each time.",
        witness=f"With k = 1 and p = (1/2, 1/2, 0), θ = {best.theta} is feasible but breaks the "
        f"condition.",
        correction="The lemma holds when p_T > 0, as the division by p_t in the LP already "
        "suggests.",
    )


@claim(
    "lemma-7",
    "Lemma 7",
    "Each running sum of Algorithm 1's output rises with θ, at a bounded rate.",
)
def lemma_7(run: Run, rises: Relation = operator.ge) -> Finding:
    for solution in run.solutions:
        for low, high in pairwise(_candidates(solution)):
            bound = solution.k * (high.theta - low.theta)
            for before, after in zip(low.x, high.x, strict=True):
                gains = list(accumulate(b - a for a, b in zip(before, after, strict=True)))
                require(
                    all(rises(gain, 0) and gain <= bound for gain in gains),
                    "a running sum misbehaves",
                )
    first, second = (2 * magician_solution("1/2,1/2,1", 2, theta).x[0][1] for theta in ("3/4", 1))
    require(second < first, "the witness does not refute the printed sum")
    return slip(
        f"{run.lp_scope}, {_THETAS}.",
        "Every running sum rose with θ, with Lipschitz constant at most k.",
        witness="The printed sum over τ has the term x_(l,t). Read so, for k = 2 and p = (1/2, "
        "1/2, 1), "
        f"y_(1,2) falls from {first} to {second} as θ goes from 3/4 to 1.",
        correction="The term is x_(l,τ), as in the rest of the paper.",
    )


@claim(
    "lemma-8",
    "Lemma 8",
    "Algorithm 1 never gives a negative probability, even for an infeasible θ.",
)
def lemma_8(run: Run, sign: Relation = operator.ge) -> Finding:
    values = [x for s in run.solutions for c in _candidates(s) for row in c.x for x in row]
    require(all(sign(value, 0) for value in values), "an entry has the wrong sign")
    return Finding(
        "checked", f"{run.lp_scope}, {_THETAS}.", f"All {len(values):,} entries were non-negative."
    )


def _pseudocode(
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


@claim(
    "algorithm-1",
    "Algorithm 1",
    "The pseudocode defines the Conservative Magician's solution for every k.",
)
def algorithm_1(run: Run, saturate: bool = True) -> Finding:
    for solution in run.solutions:
        x = _pseudocode(solution.p, solution.k, solution.theta, saturate)
        require(
            tuple(map(tuple, x)) == solution.x, "the completed pseudocode gives another solution"
        )
    best = run.witness("algorithm-1", ",".join(["1/3"] * 9), 3)
    printed = _pseudocode(best.p, best.k, best.theta, saturate=False)
    columns = [
        column_of([x.as_integer_ratio() for x in column]) for column in zip(*printed, strict=True)
    ]
    failures = list(primal_violations(best.k, best.p, best.theta, columns))
    require(bool(failures), "the witness does not refute the printed pseudocode")
    return slip(
        f"{run.lp_scope}, at θ*.",
        "The completed pseudocode gave the optimal solution each time.",
        witness="It does not define x_(l,t) after t_(l+1) for 1 < l < k. If those are 0, then "
        "for k = 3, "
        f"nine queries of probability 1/3 and θ* = {short_text(best.theta)}, {failures[0][1]}.",
        correction="After t_(l+1), x_(l,t) is at its upper bound, as the prose before it says. "
        "For k = 1 "
        "only the last step applies.",
    )


@claim(
    "two-thirds",
    "Footnote in Section 2.3",
    "For one unit and two queries of probability 1/2, the best ratio is 2/3.",
)
def two_thirds(run: Run, value: Fraction = Fraction(2, 3)) -> Finding:
    best = run.witness("two-thirds", "1/2,1/2", 1)
    require(best.theta == value, f"the optimum is {best.theta}")
    return Finding(
        "proved", "The one instance named.", f"An LP certificate gives θ* = {best.theta}."
    )
