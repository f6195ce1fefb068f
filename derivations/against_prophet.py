"""The ratio against the prophet: the worst instance, its certificate, and two units."""

from itertools import pairwise

import sympy as sp

from derivations.builder import Builder, equal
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


def _unfilled(k: int, mean: sp.Symbol) -> sp.Expr:
    """Return e^mean times the mean number of the k units that a Poisson demand leaves unused."""
    return sp.Add(*((k - count) * mean**count / sp.factorial(count) for count in range(k)))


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
    short = _unfilled(k, total)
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


def _stack_costs(times: list[sp.Expr], served: sp.Lambda, room: sp.Lambda) -> list[sp.Expr]:
    """Return the costs as the checker finds them, from masses that move up a stack."""
    stack: list[sp.Expr] = []
    costs, earlier = [], None
    for time in [*times, sp.S.Zero]:
        before = len(times) + 1
        if earlier is not None:
            gap = earlier - time
            steps = [gap**j * sp.exp(-gap) / sp.factorial(j) for j in range(len(stack))]
            moved = [sum(stack[i - j] * steps[j] for j in range(i + 1)) for i in range(len(stack))]
            before, stack = served(earlier) - (sum(stack) - sum(moved)), moved
        costs.append(room(time) + before - served(time))
        stack, earlier = [*stack, room(time)], time
    return costs


def prophet_ratio(k: int) -> Derivation:
    """Turn k − 1 times into the k costs that bracket the best ratio against the prophet."""
    steps = Builder.begin(
        f"The certificate against the prophet for $k = {k}$",
        "With $k$ units, the best share $R$ of the prophet's reward that a policy can guarantee is "
        "that of a chain of Poisson phases. Any $k - 1$ times $s_1 ≥ s_2 ≥ … ≥ 0$ give $k$ costs "
        "$g_n$, and $1/R$ lies between the least and the largest. This is not in the paper.",
    )
    s, times = sp.Symbol("s", positive=True), list(sp.symbols(f"s_1:{k}", positive=True))
    short = _unfilled(k, s)
    served = sp.Lambda(s, k - short * sp.exp(-s))
    room = sp.Lambda(s, sp.expand(short - short.diff(s)) * sp.exp(-s))
    require_zero(sp.expand(served(s).diff(s) - room(s)), "φ is the slope of f")
    steps.show(
        "Of a Poisson number of queries with mean $s$, the prophet can serve $f$ in the mean. The "
        "slope $φ$ of $f$ is the chance that fewer than $k$ come.",
        equal(sp.Function("f")(s), served(s)),
        equal(sp.Function("phi")(s), room(s)),
    )
    polynomial, constants = sp.S.Zero, [sp.Integer(k)]
    for n, time in enumerate(times, 1):
        below, shape = polynomial, -sp.integrate(polynomial, s)
        free = room(time) * sp.exp(-time) - (shape - below).subs(s, time)
        polynomial = sp.collect(sp.expand(shape + free), s)
        constants.append(sp.expand(served(time) - sp.exp(time) * polynomial.subs(s, time)))
        slope = (sp.exp(s) * polynomial).diff(s)
        require_zero(sp.expand(slope.subs(s, time) - room(time)), "w meets f smoothly")
        require_zero(sp.expand(slope + sp.exp(s) * (below - polynomial)), "the drift is zero")
        steps.results(
            f"Up to $s_{n}$ put $w_{n} = K_{n} + e^s·P_{n}$. It meets $f$ there with the same "
            f"slope, and $P_{n}' = -P_{n - 1}$" + (", where $P_0 = 0$." if n == 1 else "."),
            {f"P_{n}": polynomial, f"K_{n}": constants[n]},
        )
    costs = [a - b for a, b in pairwise(constants)] + [1 + constants[-1] + polynomial.subs(s, 0)]
    for cost, checked in zip(costs, _stack_costs(times, served, room), strict=True):
        require_zero(sp.expand(cost - checked), "the checker's form of a cost agrees")
    steps.results(
        "With $K_0 = k$, each cost is $K_n - K_{n+1}$, and the last is $1 + w_{k-1}(0)$. The best "
        "times make all of them equal.",
        {f"g_{n}": cost for n, cost in enumerate(costs)},
    )
    return steps.finish("R")


def two_units() -> Derivation:
    """Find the least ratio of the hard instance for two units."""
    steps = Builder.begin(
        "Two units against the prophet",
        "For every $k$, the best ratio against the prophet is the least ratio of a chain of "
        "Poisson phases. With two units there is one phase, of rate $λ$, as in Proposition 1. The "
        "paper does not have that this instance is the worst.",
    )
    rate = sp.Symbol("lambda", positive=True)
    (own_rate,) = (hard := prophet_upper(2).results["L"]).free_symbols
    over, under = 2 - sp.exp(-rate), 3 - (2 + rate) * sp.exp(-2 * rate)
    require_zero(sp.simplify(hard.subs(own_rate, rate) - over / under), "R is that ratio")
    steps.result("Divide the online value by the prophet's.", "R", over / sp.expand(under))
    sign = steps.result(
        "The slope of $R$ has the sign of $h$.",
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
