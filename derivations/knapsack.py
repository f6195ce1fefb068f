"""From the invariant to 1/(3 + e⁻²), and on to the phases of the unit-density curve."""

import sympy as sp

from derivations.builder import Builder, at_most, equal
from derivations.lambert import switching_point, two_units
from derivations.steps import Derivation, IdentityError, only, require_zero

gamma, H, u, x, t, w, y, z = sp.symbols("gamma H u x t w y z", positive=True)


def invariant() -> Derivation:
    """Bound the chance of an empty knapsack from Lemma 3, as Theorems 5 and 3 do."""
    steps = Builder.begin(
        "From the invariant to the knapsack ratio",
        "Best-fit serves every query with chance $γ$, on the fullest paths where it fits. A query "
        "of size $1$ needs an empty knapsack, so $γ$ is safe if the knapsack is always empty with "
        "chance at least $γ$. Let $U(s)$ be the chance of a utilisation in $(0, s]$, let "
        "$z = U(1)$, and let $H$ be the mean utilisation.",
    )
    b, law = sp.Symbol("b"), sp.Function("U")
    ceiling = gamma * sp.exp(-y / gamma)
    steps.define(
        "Fix $b ≤ 1/2$. Put $x = U(b)$, $w = U(1 - b)$ and $y = w - x$. Lemma 3 is this invariant.",
        at_most(x, ceiling),
    )
    area = sp.Integral(law(b) + law(1 - b), (b, 0, sp.S.Half))
    steps.define(
        "The mean is the area above $U$. Fold it at $1/2$, so that only $x + w$ matters.",
        equal(H, z - area),
    )
    pair = (x + w).subs(w, x + y).subs(x, ceiling)
    steps.show("By the invariant, $x + w$ is bounded in terms of $y$ alone.", at_most(x + w, pair))
    bend = pair.diff(y, 2)
    if not bend.is_positive:
        raise IdentityError("the bound on x + w is not convex")
    steps.show("That bound is convex in $y$.", equal(sp.Derivative(pair, y, 2), bend))
    ends = [pair.subs(y, end) for end in (0, 2 * H)]
    steps.show(
        "So while $y ≤ 2H$, it is largest at one of the two ends.",
        at_most(x + w, sp.Max(*ends, evaluate=False)),
    )
    beyond = (x + w).subs(x, w - y).subs(w, z)
    steps.show(
        "The other case is $y > 2H$, where the convex bound grows too large. But there $w ≤ z$ is "
        "enough.",
        at_most(x + w, beyond),
        sp.Lt(beyond, beyond.subs(y, 2 * H), evaluate=False),
    )
    even = only(sp.solve(z - sp.integrate(x, (b, 0, sp.S.Half)) - H, x))
    require_zero(even - beyond.subs(y, 2 * H), "the second case stays under the average")
    steps.show(
        "By step 2, this is the average of $x + w$ over $b$. The second case stays under it, so "
        "the first must reach it.",
        at_most(even, sp.Max(*ends, evaluate=False)),
    )
    bounds = [sp.expand(1 - only(sp.solve(even - end, z))) for end in ends]
    steps.results(
        "Solve for the chance $1 - z$ of an empty knapsack. It is at least the smaller of these "
        "two, which is Theorem 5.",
        {"E_1": bounds[0], "E_2": bounds[1]},
    )
    ratios = [only(sp.solve(bound.subs(H, gamma) - gamma, gamma)) for bound in bounds]
    steps.show(
        "With a load of at most $1$, $H ≤ γ$, and both bounds fall with $H$. Put $H = γ$, and ask "
        "that each be at least $γ$.",
        *(at_most(gamma, 1 / sp.expand(1 / ratio)) for ratio in ratios),
    )
    best = 1 / sp.expand(1 / sp.Min(*ratios))
    steps.result("The smaller is the guarantee of Theorem 3.", "gamma", best)
    return steps.finish("gamma")


def _crossing(steps: Builder, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    free = sp.Symbol("u")
    return switching_point(steps, sp.expand((second - first).subs(H, free * gamma) / gamma), free)


def lambert_forms() -> Derivation:
    """Give the point where the third phase of h begins, and γ*_2."""
    steps = Builder.begin(
        "Lambert-$W$ forms",
        "Lambert's function solves $W(z) e^{W(z)} = z$. It gives two of the paper's constants in "
        "closed form: the point where the two bounds of Theorem 5 cross, and the ratio $γ^*_2$ for "
        "two units.",
    )
    bounds = invariant().results
    _crossing(steps, bounds["E_1"], bounds["E_2"])
    two_units(steps)
    return steps.finish("theta")


def unit_density() -> Derivation:
    """Solve H′ = min{γ, E_1, E_2} phase by phase, for a γ near the best."""
    steps = Builder.begin(
        "The phases of the unit-density curve",
        "When rewards equal sizes, later queries may be served less often. Let $t$ be the load so "
        "far, $h(t)$ the chance of service, and $H(t)$ its integral, the mean utilisation. The "
        "guarantee is $c = H(1)$. Which start $γ$ makes it largest?",
    )
    bounds, curve = invariant().results, sp.Function("H")(t)
    first, second = bounds["E_1"], bounds["E_2"]
    steps.define(
        "The curve never rises, and stays within both bounds of Theorem 5.",
        equal("h", sp.Min(gamma, first, second, evaluate=False)),
    )
    steady = sp.integrate(gamma, t)
    steps.show("At first $h = γ$.", equal(curve, steady))
    start = steps.result(
        "That lasts until the first bound falls to $γ$. For $γ > 1/2$ this time is negative, and "
        "$h$ drops at once.",
        "t_1",
        sp.factor(only(sp.solve(first.subs(H, steady) - gamma, t, check=False))),
    )
    begun = sp.Symbol("t_1")
    equation = sp.Eq(curve.diff(t), first.subs(H, curve))
    solution = sp.dsolve(equation, ics={curve.subs(t, begun): steady.subs(t, start)})
    solved = sp.powsimp(sp.expand(solution.rhs))
    residual = sp.expand(solved.diff(t) - first.subs(H, solved))
    require_zero(residual, "the second phase solves its ODE")
    steps.show("Then the first bound binds, and the equation is linear.", equal(curve, solved))
    steps.result("So in the second phase $h$ decays exponentially.", "h", solved.diff(t))
    _crossing(steps, first, second)
    end = begun + only(sp.solve(solved.subs(begun, 0) - u * gamma, t, check=False))
    steps.result("The third phase begins when $H$ reaches $γu$.", "t_2", end)
    steps.show(
        "From then on the second bound binds. The level $c$ is reached at time $1$.",
        equal(sp.Symbol("t_2") + sp.Integral(1 / second, (H, u * gamma, sp.Symbol("c"))), 1),
    )
    bend = sp.factor(second.diff(gamma, 2))
    if not (bend.is_negative and first.diff(gamma, 2) == 0):
        raise IdentityError("the bounds are not concave in gamma")
    steps.show(
        "The first bound is linear in $γ$ and the second concave. So the time to any level is "
        "convex in $γ$, and a local maximum of $c$ is the global one.",
        equal(sp.Derivative(second, gamma, 2), bend),
    )
    return steps.finish("c")
