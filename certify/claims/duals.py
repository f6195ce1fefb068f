"""Claims that rest on the recursive dual."""

import operator
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from certify.check.certificate import require
from certify.claims.model import Finding, Relation, claim, slip
from certify.claims.primal import overshoot
from certify.claims.run import Run
from certify.kunit.lp import LpSolution, magician_solution, solve_lp

_Rows = Sequence[Sequence[Fraction]]


def edges(solution: LpSolution) -> list[int]:
    """Return t_1 ... t_{k+1}, as the dual constructions take them."""
    last = len(solution.p) - 1
    return [0, *(min(time, last) for time in solution.breakpoints), last]


def future(p: Sequence[Fraction], beta: _Rows, level: int, t: int) -> Fraction:
    """Return Σ_{τ>t} p_τ·(β_{l,τ} − β_{l+1,τ}), counting l and t from 1."""
    above = beta[level] if level < len(beta) else [Fraction(0)] * len(p)
    return sum((p[s] * (beta[level - 1][s] - above[s]) for s in range(t, len(p))), Fraction(0))


def _printed_recursion(solution: LpSolution) -> tuple[list[Fraction], list[list[Fraction]]]:
    """Build ξ and β by the proof's two equations, maxima and all, and then choose R."""
    p, k, times = solution.p, solution.k, edges(solution)
    xi = [Fraction(0)] * (len(p) - 1) + [Fraction(1)]
    beta = [list(xi) for _ in range(k)]
    for t in range(len(p) - 1, 0, -1):
        current = next(level for level in range(1, k + 1) if t <= times[level])
        xi[t - 1] = future(p, beta, current, t)
        for level in range(1, k + 1):
            beta[level - 1][t - 1] = max(Fraction(0), xi[t - 1] - future(p, beta, level, t))
    weight = sum(map(operator.mul, p, xi))
    return [value / weight for value in xi], [[value / weight for value in row] for row in beta]


@claim(
    "theorem-1",
    "Theorem 1",
    "The root θ* of Lemma 1's equation, with Algorithm 1's output, solves the k-unit LP.",
)
def theorem_1(run: Run, offset: Fraction = Fraction(0)) -> Finding:
    for solution in run.solutions:
        require(overshoot(solution) == offset, "the optimum does not solve the equation")
        xi, beta = _printed_recursion(solution)
        same = tuple(xi) == solution.xi and tuple(map(tuple, beta)) == solution.beta
        require(same, "the proof's dual is not the one that was checked")
    best, root = run.witness("last-query-impossible", "1/2,1/2,0", 1), Fraction(1, 2)
    refuted = overshoot(magician_solution(best.p, 1, root)) == 0 and root < best.theta
    require(refuted, "the witness does not refute the theorem")
    return slip(
        f"{run.lp_scope}.",
        "Each root had an LP certificate, whose dual is the one in the paper's proof.",
        witness=f"With k = 1 and p = (1/2, 1/2, 0) the root is {root}, but the optimum is "
        f"{best.theta}.",
        correction="The theorem holds when p_T > 0. Queries with p_t = 0 can be dropped "
        "beforehand.",
    )


@claim(
    "claim-1",
    "Claim 1",
    "In the recursive dual, a later unit has the larger future value and the smaller price.",
)
def claim_1(run: Run, order: Relation = operator.le) -> Finding:
    for solution in run.solutions:
        p, beta = solution.p, _printed_recursion(solution)[1]
        for t in range(len(p)):
            values = [future(p, beta, level, t) for level in range(1, solution.k + 1)]
            require(
                all(order(a, b) for a, b in pairwise(values)), "the future values are out of order"
            )
            require(
                all(order(b[t], a[t]) for a, b in pairwise(beta)), "the prices are out of order"
            )
    return Finding(
        "checked", f"{run.lp_scope}.", "Both orders held at every l and t, in fractions."
    )


def _splits(run: Run) -> list[tuple[LpSolution, int, list[Fraction]]]:
    """Return each input with the index of one query, and p with that query split in two."""
    generator, splits = run.random("splits"), []
    for solution in run.solutions:
        p, q = solution.p, generator.randrange(len(solution.p))
        share = Fraction(generator.randint(0, 8), 8)
        splits.append((solution, q, [*p[:q], p[q] * share, p[q] * (1 - share), *p[q + 1 :]]))
    return splits


@claim("lemma-2", "Lemma 2", "Splitting a query into two in a row never raises the optimum.")
def lemma_2(run: Run, relation: Relation = operator.le) -> Finding:
    pairs = [(solve_lp(p, whole.k).theta, whole.theta) for whole, _, p in _splits(run)]
    require(all(relation(*pair) for pair in pairs), "a split moved the optimum the other way")
    fell = sum(after < before for after, before in pairs)
    return Finding(
        "checked",
        f"{run.lp_scope}, each with one random split.",
        f"Both optima were proved each time. The optimum fell in {fell} cases and rose in none.",
    )


@claim(
    "lemma-2-proof",
    "Proof of Lemma 2",
    "When query q is split, the slack of its dual constraint l grows by a multiple of β_(l-1,q) "
    "− β_(l,q).",
)
def lemma_2_proof(run: Run, shift: int = 0) -> Finding:
    def mismatches(offset: int) -> int:
        count = 0
        for whole, q, p in _splits(run):
            beta = [[*row[: q + 1], *row[q:]] for row in whole.beta]
            prices = [Fraction(0), *(row[q] for row in beta), Fraction(0)]
            for level in range(1 + offset, whole.k + 1):
                growth = future(p, beta, level, q + 1) - future(whole.p, whole.beta, level, q + 1)
                count += growth != p[q + 1] * (prices[level - offset] - prices[level + 1 - offset])
        return count

    wrong = mismatches(1)
    require(wrong > 0, "no instance refutes the printed indices")
    require(mismatches(shift) == 0, "the corrected indices fail too")
    return slip(
        f"{run.lp_scope}, each with one random split.",
        "The corrected identity held at every l.",
        witness=f"The printed identity failed for {wrong} constraints, and for l = 1 it has no "
        f"meaning.",
        correction="The difference is β_(l,q) − β_(l+1,q). Claim 1 shows that it is not negative.",
    )
