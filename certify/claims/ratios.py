"""Claims about γ*_k."""

import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import pairwise, product

import sympy as sp
from flint import arb

from certify.arithmetic.balls import ball, enclosure, precision, require_at_most
from certify.arithmetic.enclosure import Enclosure, round_down
from certify.arithmetic.rationals import exact_sum
from certify.arithmetic.text import approximate_text, decimal_text
from certify.check.certificate import require
from certify.check.ratio import closed_form
from certify.check.ratio.earlier_bounds import alaei, correlation_gap
from certify.claims.model import Finding, Relation, claim, slip
from certify.claims.run import Run
from certify.kunit.lp import magician_solution, solve_lp
from certify.kunit.static_threshold import static_threshold
from derivations import derive

# The paper's Table 1, for k = 1 to 8.
TABLE_1 = {
    "static-threshold": "0.5000 0.5859 0.6309 0.6605 0.6821 0.6989 0.7125 0.7240",
    "tight": "0.5000 0.6148 0.6741 0.7120 0.7389 0.7593 0.7754 0.7887",
    "upper-bound": "0.5000 0.7293 0.7760 0.8046 0.8245 0.8394 0.8510 0.8604",
}


def nearest_decimal(bounds: Enclosure, places: int) -> str:
    """Return the enclosed number rounded to nearest, which both bounds must agree on."""
    half = Fraction(1, 2 * 10**places)
    low, high = (round_down(bound + half, places) for bound in (bounds.lower, bounds.upper))
    require(low == high, "the rounding is undecided")
    return decimal_text(low, places)


@claim(
    "theorem-2",
    "Theorem 2",
    "The θ at which the ODE's last level ends at 1 − θ is the infimum of the LP's optimum over "
    "all p with Σp = k.",
)
def theorem_2(run: Run, error: Fraction = Fraction(0)) -> Finding:
    for solution in run.solutions:
        require(solution.theta >= run.ratio(solution.k).upper + error, "an optimum is below γ*_k")
    gaps = []
    for k in range(1, 6):
        gamma = run.ratio(k)
        closed_form.prove_bracket(k, gamma.lower + error, gamma.upper + error)
        thetas = [solve_lp([Fraction(1, n)] * (n * k), k).theta for n in (4, 16, 64)]
        require(
            thetas[0] > thetas[1] > thetas[2] > gamma.upper,
            "uniform inputs do not fall toward γ*_k",
        )
        gaps.append(thetas[-1] - gamma.lower)
        require(gaps[-1] < Fraction(1, 128), "uniform inputs stay far from γ*_k")
    return Finding(
        "checked",
        f"{run.lp_scope}; and p_t = 1/N for N = 4, 16, 64 and k ≤ 5.",
        "The root was bracketed by a change of sign in balls. No optimum was below it, and the "
        f"uniform inputs fell to within about {approximate_text(max(gaps), 2)} of it.",
    )


@claim(
    "theorem-2-proof",
    "Proof of Theorem 2",
    "For N·k uniform queries, the LP's optimum is the θ at which the last level ends at 1 − θ.",
)
def theorem_2_proof(run: Run, queries_left: int = 1) -> Finding:
    for k, n in product(range(1, 6), (2, 5, 16)):
        best = solve_lp([Fraction(1, n)] * (n * k), k)
        require(
            sum(best.x[-1][: n * k - queries_left]) == 1 - best.theta,
            "the corrected equation fails",
        )
        require(0 < best.x[-1][-1] <= Fraction(1, n), "the last query's part is not in (0, 1/N]")
    best, root = run.witness("two-thirds", "1/2,1/2", 1), Fraction(1, 2)
    refuted = sum(magician_solution(best.p, 1, root).x[0]) == 1 - root and root != best.theta
    require(refuted, "the witness does not refute the printed equation")
    return slip(
        "p_t = 1/N for N = 2, 5, 16 and k ≤ 5.",
        "The corrected equation held each time, and the two sums differed by at most 1/N.",
        witness=f"With k = 1 and N = 2 that θ is {root}, but the optimum is {best.theta}.",
        correction="The sum stops one query before the end, as in Theorem 1. The limit in N is "
        "the same.",
    )


@claim(
    "table-1",
    "Table 1",
    "The table gives γ*_k, the earlier guarantee and the upper bound to four decimals, for k ≤ 8.",
)
def table_1(run: Run, printed: Mapping[str, str] = TABLE_1) -> Finding:
    rows: dict[str, Callable[[int], Enclosure]] = {
        "static-threshold": lambda k: static_threshold(k, 10),
        "tight": lambda k: run.ratio(k).enclosure,
        "upper-bound": lambda k: correlation_gap(k, 10),
    }
    wrong = [
        (name, k, entry)
        for name, value in rows.items()
        for k, entry in enumerate(printed[name].split(), 1)
        if nearest_decimal(value(k), 4) != entry
    ]
    known = [entry[:2] for entry in wrong] == [("static-threshold", 8)]
    require(known, f"the entries that are not the nearest decimals are {wrong}")
    tight = enumerate(printed["tight"].split(), 1)
    unsafe = ", ".join(str(k) for k, entry in tight if Fraction(entry) > run.ratio(k).upper)
    true = rows["static-threshold"](8)
    return slip(
        "All 24 entries.",
        "The other 23 entries are the certified values rounded to nearest.",
        witness=f"The earlier guarantee for k = 8 lies in {true}, and is printed as {wrong[0][2]}.",
        correction=f"That entry is {nearest_decimal(true, 4)}. Also, the printed γ*_k is rounded "
        f"up "
        f"for k = {unsafe}, so a policy should take its θ from a lower bound instead.",
    )


@claim(
    "beats-alaei", "Section 3", "For every k > 1, γ*_k is strictly above Alaei's 1 − 1/√(k + 3)."
)
def beats_alaei(run: Run, first: int = 2) -> Finding:
    ks = [*range(first, run.largest_k + 1), 10 * run.largest_k]
    margin = min(run.ratio(k).lower - alaei(k, 10).upper for k in ks)
    require(margin > 0, "γ*_k is not strictly above the bound")
    return Finding(
        "checked",
        f"{first} ≤ k ≤ {run.largest_k}, and k = {ks[-1]}.",
        f"Certified for each of these k, by a margin of at least "
        f"{decimal_text(round_down(margin, 4), 4)}.",
    )


@claim("increasing-in-k", "Table 1 and Figure 1", "γ*_k rises with k.")
def increasing_in_k(run: Run, order: Relation = operator.lt) -> Finding:
    ratios = [run.ratio(k) for k in range(1, run.largest_k + 1)]
    require(
        all(order(a.upper, b.lower) for a, b in pairwise(ratios)), "two enclosures are out of order"
    )
    return Finding(
        "checked", f"k ≤ {run.largest_k}.", "Each certified enclosure lies wholly below the next."
    )


@claim(
    "recursions",
    "Section 3.3",
    "The coefficients of the ODE's solution obey ζ_(l,q) = (q + 1)·ζ_(l,q+1) − ψ_(l-1,q) and "
    "ψ_(l,q) = ψ_(l-1,q-1)/q.",
)
def recursions(run: Run, sign: int = -1) -> Finding:
    derived, q = derive(topic="recursions").results, sp.Symbol("q")
    printed = {
        "zeta_{l,q}": (q + 1) * sp.Symbol("zeta_{l,q+1}") + sign * sp.Symbol("psi_{l-1,q}"),
        "psi_{l,q}": sp.Symbol("psi_{l-1,q-1}") / q,
    }
    for name, formula in printed.items():
        require(sp.expand(derived[name] - formula) == 0, f"the ODE gives {name} = {derived[name]}")
    k = 20 if run.thorough else 4
    derive(k)
    return Finding(
        "proved",
        "Every l and q, as symbols.",
        "Both were derived from the ODE as identities. The solution that they build was also "
        f"verified identically for k = {k}.",
    )


@claim(
    "euler-bound",
    "Proof of Theorem 2",
    "Algorithm 1 on N·k uniform queries ends within (e^(2k) − 1)/N of the ODE's solution, at "
    "every level.",
)
def euler_bound(run: Run, factor: Fraction = Fraction(1)) -> Finding:
    cases, worst = [(1, 8), (2, 8), (2, 128), (3, 16), *[(3, 1024)] * run.thorough], Fraction(0)
    for (k, n), theta in product(cases, (Fraction(j, 10) for j in (2, 5, 7, 9))):
        sums = [exact_sum(row) for row in magician_solution([Fraction(1, n)] * (n * k), k, theta).x]
        with precision(256):
            bound = ball(factor) * (arb(2 * k).exp() - 1) / n
            for total, limit in zip(sums, closed_form.final_values(k, theta), strict=True):
                error = abs(ball(total) - limit)
                require_at_most(error, bound, f"the bound holds for k = {k} and N = {n}")
                worst = max(worst, enclosure(error * n).upper)
    return Finding(
        "checked",
        f"(k, N) = {', '.join(map(str, cases))}, at θ = 0.2, 0.5, 0.7 and 0.9.",
        f"It held in balls, with room to spare: the largest error was about "
        f"{approximate_text(worst, 2)}/N.",
    )
