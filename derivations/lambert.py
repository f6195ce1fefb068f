"""The two constants that Lambert's W gives in closed form."""

import sympy as sp

from derivations.flatten import flat_equations
from derivations.levels import level
from derivations.recursions import theta
from derivations.steps import Derivation, only, require_zero


def principal_root(equation: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    """Solve an equation on W's principal branch, and verify the root from W·e^W = z alone."""
    roots = sp.solve(equation, unknown)
    root = only([r for r in roots if [len(w.args) for w in r.atoms(sp.LambertW)] == [1]])
    (lambert,), w = root.atoms(sp.LambertW), sp.Dummy("w")
    residual = sp.expand(equation.subs(unknown, root.subs(lambert, w)))
    require_zero(sp.expand(residual.subs(sp.exp(w), lambert.args[0] / w)), f"{root} is a root")
    return root


def switching_point(result: Derivation, difference: sp.Expr, u: sp.Symbol) -> sp.Expr:
    """Add the steps from the gap between the two constraints on h to its positive root."""
    result._state(
        r"The two constraints on the unit-density curve cross where $H = u \gamma$, for a $u$ "
        r"that does not depend on $\gamma$.",
        difference,
        0,
    )
    sentence = "One root is $0$. The other is on the principal branch of $W$."
    return result._define(sentence, "u", principal_root(difference, u))


def two_units() -> Derivation:
    """Reduce the system for k = 2 to one equation, and solve it."""
    result = Derivation(r"Lambert-$W$ forms")
    first, second = flat_equations([level(number, 2) for number in (1, 2)])
    switch, a = sp.Symbol("t_2"), sp.Symbol("a")
    result._state("For two units, the first equation is linear.", first, 0)
    time = result._define("It gives the switching time.", "t_2", only(sp.solve(first, switch)))
    reduced = sp.powsimp(sp.expand(second.subs(switch, time)))
    result._state(r"The second equation is then about $\theta$ alone.", reduced, 0)
    linear = sp.powsimp(sp.expand(reduced.subs(theta, 1 / a) * a))
    result._state(r"With $a = 1/\theta$ it sets a line against an exponential.", linear, 0)
    gamma = result._define(
        "Its root on the principal branch is the one with $t_2 < 2$.",
        "theta",
        1 / principal_root(linear, a),
    )
    result._state(r"In decimals, as an estimate, $\gamma^*_2$ is this.", theta, sp.N(gamma, 20))
    return result
