"""From the invariant to 1/(3 + e⁻²), and on to the phases of the unit-density curve."""

import sympy as sp

from derivations.lambert import switching_point, two_units
from derivations.steps import Derivation, IdentityError, only, require_zero

gamma, H, u, x, t = sp.symbols("gamma H u x t", positive=True)


def invariant() -> Derivation:
    """Follow the proofs of Theorems 3 and 5, in which U(s) is the chance of 0 < X <= s."""
    result = Derivation("From the invariant to the knapsack ratio")
    y, top, s = sp.Symbol("y", real=True), sp.Function("U")(1), sp.Symbol("s")
    area = sp.Integral(sp.Function("U")(s), (s, 0, 1))
    left, right = x / gamma, sp.exp(-(y - x) / gamma)
    result._state(
        r"Let $U(s)$ be the chance of a utilisation in $(0, s]$. With $x = U(b)$ and "
        r"$y = U(1 - b)$, Lemma 3 says this for each $b \le 1/2$.",
        left,
        right,
        sp.Le,
    )
    mirror = sp.expand(only(sp.solve(sp.expand_log(sp.log(left) - sp.log(right)), y)))
    result._state(
        "Take logarithms: much mass near $0$ leaves little in the middle.",
        y,
        mirror,
        sp.Le,
    )
    pair = x + mirror
    result._state(
        "So the bound on $U(b) + U(1 - b)$ is convex in $x$.",
        sp.Derivative(pair, x, 2),
        pair.diff(x, 2),
    )
    at = sp.expand(sp.expand_log(mirror.subs(x, gamma * u)))
    result._state(
        r"Define $u$ in $(0, 1]$ so that $x = \gamma u$ would allow just $y = U(1)$.", top, at
    )
    ends = [sp.expand(sp.expand_log(pair.subs(x, end))) / 2 for end in (gamma, gamma * u)]
    result._state(
        r"By convexity the worst $x$ is $\gamma$ or $\gamma u$. Integrate over $b \le 1/2$.",
        area,
        sp.Max(*ends, evaluate=False),
        sp.Le,
    )
    result._state("By parts, the mean utilisation $H$ is what the area leaves.", H, top - area)
    least = only(sp.solve(at - ends[1] - H, u))
    result._state(r"If the second term is the larger, this bounds $u$ from below.", u, least, sp.Ge)
    bounds = [
        result._define(sentence, name, sp.expand(1 - full))
        for sentence, name, full in (
            (
                "The first case leaves the knapsack empty with at least this chance.",
                "E_1",
                H + ends[0],
            ),
            (
                "The second leaves at least this. Theorem 5 is the smaller of the two.",
                "E_2",
                at.subs(u, least),
            ),
        )
    ]
    ratios = [only(sp.solve(bound.subs(H, gamma) - gamma, gamma)) for bound in bounds]
    result._state(
        r"With a load of at most $1$, $H \le \gamma$. A query of size $1$ needs an empty knapsack "
        r"with chance $\gamma$, so these two ratios are safe in the two cases.",
        gamma,
        sp.Min(*ratios, evaluate=False),
        sp.Le,
    )
    best = sp.Min(*ratios)
    result._define("The smaller is the guarantee of Theorem 3.", "gamma", 1 / sp.expand(1 / best))
    return result


def _crossing(result: Derivation, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    free = sp.Symbol("u")
    return switching_point(result, sp.expand((second - first).subs(H, free * gamma) / gamma), free)


def lambert_forms() -> Derivation:
    """Give γ*_2, and the point where the third phase of h begins."""
    result, bounds = two_units(), invariant().results
    _crossing(result, bounds["E_1"], bounds["E_2"])
    return result


def unit_density() -> Derivation:
    """Solve H′ = min{γ, E_1, E_2} phase by phase, for a γ near the best."""
    result, bounds = Derivation("The phases of the unit-density curve"), invariant().results
    first, second, curve = bounds["E_1"], bounds["E_2"], sp.Function("H")(t)
    result._state(
        r"The curve $h$ is the slope of $H$. It starts at $\gamma$, never rises, and stays within "
        "both bounds of Theorem 5.",
        sp.Symbol("h"),
        sp.Min(gamma, first, second, evaluate=False),
    )
    steady = sp.integrate(gamma, t)
    result._state(r"At first $h = \gamma$.", curve, steady)
    start = result._define(
        r"That lasts until the first bound falls to $\gamma$. For $\gamma > 1/2$ this time is "
        "negative, and $h$ drops at once.",
        "t_1",
        sp.factor(only(sp.solve(first.subs(H, steady) - gamma, t, check=False))),
    )
    begun = sp.Symbol("t_1")
    equation = sp.Eq(curve.diff(t), first.subs(H, curve))
    solved = sp.powsimp(
        sp.expand(sp.dsolve(equation, ics={curve.subs(t, begun): steady.subs(t, start)}).rhs)
    )
    require_zero(
        sp.expand(solved.diff(t) - first.subs(H, solved)), "the second phase solves its ODE"
    )
    result._state("Then the first bound binds, and the equation is linear.", curve, solved)
    result._define("So in the second phase $h$ decays exponentially.", "h", solved.diff(t))
    _crossing(result, first, second)
    end = begun + only(sp.solve(solved.subs(begun, 0) - u * gamma, t, check=False))
    result._define(r"The third phase begins when $H$ reaches $u \gamma$.", "t_2", end)
    level = sp.Symbol("c")
    result._state(
        "From then on the second bound binds. The guarantee $c = H(1)$ is the level reached at "
        "time $1$.",
        sp.Symbol("t_2") + sp.Integral(1 / second, (H, u * gamma, level)),
        1,
    )
    bend = sp.factor(second.diff(gamma, 2))
    if not (bend.is_negative and first.diff(gamma, 2) == 0):
        raise IdentityError("the bounds are not concave in gamma")
    result._state(
        r"The first bound is linear in $\gamma$ and the second concave. So the time to any level "
        r"is "
        r"convex in $\gamma$, and a local maximum of $c$ is the global one.",
        sp.Derivative(second, gamma, 2),
        bend,
    )
    return result
