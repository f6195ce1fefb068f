"""The ratio against the prophet: a hard instance for k units, and the best ratio for two."""

import sympy as sp

from derivations.builder import Builder, at_most, equal
from derivations.steps import Derivation, require_zero

t = sp.Symbol("t", positive=True)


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


def two_units() -> Derivation:
    """Bound the prophet by the best policy's two marginal values, and find the least ratio."""
    steps = Builder.begin(
        "Two units against the prophet",
        "The first and the second unit add $A$ and $B$ to the best online policy's reward. How "
        "much more can the prophet earn? The answer is not in the paper. It shows that the "
        "instance of Proposition 1 is the worst.",
    )
    first, second, z, rate = sp.symbols("A B z lambda", positive=True)
    steps.define(
        "Going backward, each query closes a share $p$ of the gap between $A$ and the second "
        "unit's value. The product of the $1 - p$ is $z$, and $Σ p/(1 - p)$ is at least $λ$.",
        equal(second, first * (1 - z)),
        equal(z, sp.exp(-rate)),
    )
    layers = 2 * second + first + (first - second) * (2 - 2 * z - z * rate)
    steps.show(
        "Cut each reward into the part up to $B$, the part above the first unit's value, and the "
        "rest. The rest is at worst $A - B$ with chance $p$, of which the prophet takes two.",
        at_most(sp.Symbol("P"), layers),
    )
    known = {second: first * (1 - z)}
    over, under = (
        sp.expand(v.subs(known) / first).subs(z, sp.exp(-rate)) for v in (first + second, layers)
    )
    ratio = steps.result("Divide the online value $A + B$ by that.", "R", over / under)
    (attained,) = (hard := prophet_upper(2).results["L"]).free_symbols
    require_zero(sp.simplify(hard.subs(attained, rate) - ratio), "Proposition 1 attains it")
    sign = steps.result(
        "Proposition 1's instance has just this ratio. The slope of $R$ has the sign of $h$.",
        "h",
        sp.expand((over.diff(rate) * under - over * under.diff(rate)) * sp.exp(rate)),
    )
    rising = (1 + 2 * rate) * sp.exp(-rate) * (2 - sp.exp(-rate))
    require_zero(sp.expand(sign.diff(rate) - rising), "h rises")
    steps.show(
        "As $h$ rises, from $-2$ to $3$, $R$ has one minimum $L$ over all $λ ≥ 0$.",
        equal(sp.Derivative(sp.Function("h")(rate), rate), rising),
    )
    return steps.finish("L")
