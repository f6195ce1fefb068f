"""Two upper bounds that are not in the paper."""

import sympy as sp

from derivations.builder import Builder, equal
from derivations.induction import Query, first_to_come
from derivations.steps import Derivation, only, require_zero

d, n, epsilon, t = sp.symbols("d n epsilon t", positive=True)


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


def _after_phase(values: list[sp.Expr], phase: int, rate: sp.Expr) -> list[sp.Expr]:
    """Solve m_j′ = m_{j−1} − m_j for j > phase, backward in time, with the others held fixed."""
    paths = values[:phase]
    for start in values[phase:]:
        inflow = sp.expand(sp.exp(t) * paths[-1])
        gained = sp.Add(*(c * sp.integrate(f, (t, 0, t)) for c, f in _split(inflow)))
        path = sp.expand((start + gained) * sp.exp(-t))
        require_zero(sp.expand(path.diff(t) - paths[-1] + path), "a marginal value solves its ODE")
        paths.append(path)
    return [path.subs(t, rate) for path in paths]


def _split(total: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    return [term.as_independent(t, as_Add=False) for term in sp.Add.make_args(total)]


def prophet_upper(k: int) -> Derivation:
    """Value k sure queries, k − 1 Poisson phases and a long shot, online and for the prophet."""
    steps = Builder.begin(
        f"An upper bound against the prophet for $k = {k}$",
        "There are $k$ units to sell. First come $k$ sure queries of reward $r_k$. Then come "
        "Poisson phases $i = k - 1, …, 1$, with rates $λ_i$ and rewards $r_i$. Last is a long shot "
        "of vanishing chance and mean $1$. The paper has this for $k = 2$ only, in Proposition 1.",
    )
    rates, rewards = sp.symbols(f"lambda_1:{k}", positive=True), sp.symbols(f"r_1:{k + 1}")
    own, lower = sp.Function("m_j")(t), sp.Function("m_{j-1}")(t)
    steps.define(
        "Let $m_j$ be what the $j$-th unit adds to the best policy's reward, with time running "
        "backward. The long shot leaves $m = (1, 0, …, 0)$. Phase $i$ pays $r_i = m_i$, so that "
        "$m_1, …, m_i$ stay fixed, while for $j > i$ backward induction gives this.",
        equal(own.diff(t), lower - own),
    )
    values = [sp.S.One] + [sp.S.Zero] * (k - 1)
    for phase, rate in enumerate(rates, 1):
        values = _after_phase(values, phase, rate)
    steps.results(
        "Solve one phase after another. Each fixes the next reward.",
        {reward.name: sp.powsimp(value) for reward, value in zip(rewards, values, strict=True)},
    )
    online = steps.result(
        "A sure query pays only what the last unit is worth, so it adds nothing online.",
        "V",
        sum(rewards),
    )
    total = sp.Symbol("Lambda", positive=True)
    short = sum((k - count) * total**count / sp.factorial(count) for count in range(k))
    served = sp.Function("S")
    steps.show(
        "Of a Poisson number of queries with mean $Λ$, the prophet can serve this many in the "
        "mean.",
        equal(served(total), k - short * sp.exp(-total)),
    )
    layers = [(rewards[i - 1] - rewards[i]) * served(sum(rates[:i])) for i in range(1, k)]
    prophet = steps.result(
        "The prophet takes the long shot. Its $k$ other choices pay at least $r_k$, and those from "
        "the last $i$ phases pay the layer $r_i - r_{i+1}$ as well.",
        "P",
        1 + k * rewards[-1] + sp.Add(*layers),
    )
    steps.define(
        "No policy guarantees more than the ratio, whatever the rates are.",
        equal("L", sp.Symbol("V") / sp.Symbol("P")),
    )
    ratio = (online / prophet).replace(served, sp.Lambda(total, k - short * sp.exp(-total)))
    steps.derivation.results["L"] = ratio.xreplace(dict(zip(rewards, values, strict=True)))
    return steps.finish("L")
