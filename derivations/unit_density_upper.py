"""An upper bound for unit density, which is sharper than the paper's."""

import sympy as sp

from derivations.builder import Builder, equal
from derivations.induction import Query, first_to_come
from derivations.steps import Derivation, only

d, n, epsilon = sp.symbols("d n epsilon", positive=True)


def unit_density_upper() -> Derivation:
    """Value one sure query, followed by a stream that does not fit beside it."""
    steps = Builder.begin(
        "A sharper upper bound for unit density",
        "Each query's reward equals its size, and the knapsack has capacity $1$. One sure query of "
        "size $d < 1/2$ is followed by $n$ rare ones that just fail to fit beside it. This "
        "instance is not in the paper, and improves on its Proposition 3.",
    )
    size = 1 - d + epsilon
    sure, rare = Query(sp.S.One, d, d), Query(1 / n, size, size)
    steps.define(
        "Query $t$ comes with chance $p_t$, and offers the reward $r_t$ for the size $d_t$. Here "
        "$t > 1$.",
        sure.listed(1),
        rare.listed("t"),
    )
    load = sp.expand(sure.chance * sure.size + n * rare.chance * rare.size)
    steps.result("The load exceeds $1$, so the LP is worth $1$.", "psi", load)
    refusing = first_to_come(rare, n)
    steps.results(
        "Serving the sure query blocks all the others. Refusing it leaves room for the first rare "
        "one that comes.",
        {"V_1": sure.reward, "V_0": refusing},
    )
    limit = (1 - d) * sp.limit(refusing / size, n, sp.oo)
    steps.show("Let $ε → 0$ and $n → ∞$.", equal("V_0", limit))
    steps.result(
        "One value rises with $d$ and the other falls, so the better of them is least where they "
        "meet. No policy guarantees more.",
        "L",
        only(sp.solve(limit - sure.reward, d)),
    )
    return steps.finish("L")
