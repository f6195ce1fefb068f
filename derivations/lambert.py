"""The two constants that Lambert's W gives in closed form."""

import sympy as sp

from derivations.builder import Builder, equal
from derivations.flatten import flat_equations
from derivations.levels import level
from derivations.recursions import theta
from derivations.steps import only, require_zero


def principal_root(equation: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    """Solve an equation on W's principal branch, and verify the root from W·e^W = z alone."""
    roots = sp.solve(equation, unknown)
    root = only([r for r in roots if [len(w.args) for w in r.atoms(sp.LambertW)] == [1]])
    (lambert,), w = root.atoms(sp.LambertW), sp.Dummy("w")
    residual = sp.expand(equation.subs(unknown, root.subs(lambert, w)))
    require_zero(sp.expand(residual.subs(sp.exp(w), lambert.args[0] / w)), f"{root} is a root")
    return root


def switching_point(steps: Builder, difference: sp.Expr, u: sp.Symbol) -> sp.Expr:
    """Add the steps from the gap between the two constraints on h to its positive root."""
    steps.show(
        "The two bounds of Theorem 5 cross where $H = γu$, for a $u$ that does not depend on $γ$.",
        equal(difference, 0),
    )
    sentence = "One root is $0$. The other is on the principal branch of $W$."
    return steps.result(sentence, "u", principal_root(difference, u))


def two_units(steps: Builder) -> None:
    """Add the steps that reduce the system for k = 2 to one equation, and solve it."""
    first, second = flat_equations([level(number, 2) for number in (1, 2)])
    switch, a = sp.Symbol("t_2"), sp.Symbol("a")
    steps.show(
        "For two units, Definition 3 gives two equations in $θ = γ^*_2$ and the switching time.",
        equal(first, 0),
        equal(second, 0),
    )
    time = steps.result("The first is linear.", "t_2", only(sp.solve(first, switch)))
    reduced = sp.powsimp(sp.expand(second.subs(switch, time)))
    steps.show("The second is then about $θ$ alone.", equal(reduced, 0))
    linear = sp.powsimp(sp.expand(reduced.subs(theta, 1 / a) * a))
    steps.show("With $a = 1/θ$ it sets a line against an exponential.", equal(linear, 0))
    sentence = "Its root on the principal branch is the one with $t_2 < 2$."
    steps.result(sentence, "theta", 1 / principal_root(linear, a))
