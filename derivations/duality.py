"""The dual of the k-unit LP, and both optimal solutions as rational functions of p."""

from collections.abc import Sequence
from itertools import product

import sympy as sp

from derivations.builder import Builder, at_most, equal
from derivations.recursions import theta
from derivations.steps import Derivation, require_zero

_SETTING = (
    "Query $t$ is active with chance $p_t$, and at most $k$ of the $T$ queries can be served. Let "
    "$x_{l,t}$ be the chance that query $t$ is served as the $l$-th. Every query must be served "
    "with chance at least $θ$ when it is active."
)


class _Program:
    """The primal of Section 3.1 in symbols, and what its Lagrangian makes of it."""

    def __init__(self, k: int, horizon: int) -> None:
        self.levels, self.times = range(1, k + 1), range(1, horizon + 1)
        self.cells = list(product(self.levels, self.times))
        self.p, self.xi = (
            {t: sp.Symbol(f"{name}_{t}") for t in self.times} for name in ("p", "xi")
        )
        self.x, self.beta = (
            {(level, t): sp.Symbol(f"{name}_{level}_{t}") for level, t in self.cells}
            for name in ("x", "beta")
        )
        self.served = {t: sum(self.x[level, t] for level in self.levels) for t in self.times}
        self.room = {
            (level, t): self.p[t] * (self.reached(level - 1, t) - self.reached(level, t))
            for level, t in self.cells
        }
        self.lagrangian = sp.expand(
            theta
            + sum(self.xi[t] * (self.served[t] - theta * self.p[t]) for t in self.times)
            + sum(self.beta[cell] * (self.room[cell] - self.x[cell]) for cell in self.cells)
        )
        self.weight = 1 - self.lagrangian.coeff(theta)
        self.slack = {cell: -self.lagrangian.coeff(self.x[cell]) for cell in self.cells}
        self.objective = self.lagrangian.xreplace(
            dict.fromkeys([theta, *self.x.values()], sp.S.Zero)
        )

    def reached(self, level: int, t: int) -> sp.Expr:
        """Return the chance that at least `level` queries are served before query t."""
        return sp.Add(*(self.x[level, s] for s in range(1, t))) if level else sp.S.One


def dual(k: int, horizon: int) -> Derivation:
    """Price each constraint of the primal, and read the dual off the Lagrangian."""
    lp = _Program(k, horizon)
    steps = Builder.begin(
        f"The dual LP for $k = {k}$ and $T = {horizon}$",
        f"{_SETTING} The LP maximises $θ$. Which prices on its constraints bound that from above?",
    )
    steps.define(
        "Each query must be served with chance $θ$ when it is active. Price this at $ξ_t$.",
        *(at_most(theta * lp.p[t], lp.served[t]) for t in lp.times),
    )
    steps.define(
        "To take unit $l$, a query must be active and find $l - 1$ gone. Price this at $β_{l,t}$.",
        *(at_most(lp.x[cell], lp.room[cell]) for cell in lp.cells),
    )
    steps.show(
        "Add each price times its slack to $θ$. For the sum to bound $θ$ at every feasible point, "
        "$θ$ itself must cancel.",
        equal(lp.weight, 1),
    )
    covers = {
        (level, t): sp.collect(lp.slack[level, t] + lp.xi[t], list(lp.p.values()))
        for level, t in lp.cells
    }
    steps.show(
        "And no $x_{l,t}$ may keep a positive coefficient.",
        *(at_most(lp.xi[t], cover) for (_, t), cover in covers.items()),
    )
    steps.show("What remains is the bound, which the dual minimises.", at_most(theta, lp.objective))
    results = steps.derivation.results
    results.update({f"slack_{level}_{t}": slack for (level, t), slack in lp.slack.items()})
    results.update(objective=lp.objective, weight=lp.weight)
    return steps.finish()


def _primal(lp: _Program, edges: Sequence[int]) -> dict[sp.Symbol, sp.Expr]:
    """Run Algorithm 1: a level is idle, then makes up the promise, then is at its bound."""
    x: dict[sp.Symbol, sp.Expr] = {}
    for level, t in lp.cells:
        if t <= edges[level - 1]:
            value = sp.S.Zero
        elif t <= edges[level] or level == len(lp.levels):
            value = theta * lp.p[t] - sum(lp.x[lower, t] for lower in range(1, level))
        else:
            value = lp.room[level, t]
        x[lp.x[level, t]] = sp.expand(value.xreplace(x))
    return x


def _prices(lp: _Program, edges: Sequence[int]) -> dict[sp.Symbol, sp.Expr]:
    """Solve complementary slackness backward in time, from ξ_T = 1."""
    prices = {lp.xi[lp.times[-1]]: sp.S.One}
    for t, level in product(reversed(lp.times), reversed(lp.levels)):
        beta = lp.beta[level, t]
        if t <= edges[level]:  # the bound on x is slack
            prices[beta] = sp.S.Zero
        if t > edges[level - 1]:  # x is positive, so its dual constraint is tight
            unknown = lp.xi[t] if beta in prices else beta
            slack = lp.slack[level, t]
            prices[unknown] = sp.expand((unknown - slack / slack.coeff(unknown)).xreplace(prices))
    return prices


def optimum(k: int, horizon: int, breakpoints: Sequence[int]) -> Derivation:
    """Solve the primal and the dual for given breakpoints, and prove their values equal."""
    lp, edges = _Program(k, horizon), [0, *breakpoints, horizon - 1]
    times = ", ".join(f"t_{level} = {time}" for level, time in enumerate(breakpoints, 2))
    steps = Builder.begin(
        f"$θ^*(p)$ for $k = {k}$ and $T = {horizon}$",
        f"{_SETTING} What is the largest $θ$, and which prices prove that it is the largest?"
        + (
            f" Unit $l$ is first offered after query $t_l$; suppose that ${times}$."
            if times
            else ""
        ),
    )
    x, scale = _primal(lp, edges), sp.Symbol("D")
    steps.show(
        "Run Algorithm 1. Each unit first makes up what is still promised to a query, and later is "
        "offered on every path. The entries not shown are $0$.",
        *(equal(s, sp.collect(x[s], theta, sp.factor)) for s in lp.x.values() if x[s] != 0),
    )
    conditions = []
    for level, time in enumerate(breakpoints, 1):
        before, after = (
            sp.collect((1 - lp.reached(level, t)).xreplace(x), theta) for t in (time, time + 1)
        )
        conditions += [at_most(theta, before), sp.Gt(theta, after, evaluate=False)]
    steps.show(
        "The breakpoints are the supposed ones if unit $l$ suffices for query $t_{l+1}$, and no "
        "longer does after it.",
        *conditions,
    )
    last = sp.expand((1 - lp.reached(k, horizon)).xreplace(x))
    steps.show(
        "At the optimum a unit is left for the last query with chance just $θ$.",
        equal(theta, sp.collect(last, theta)),
    )
    numerator, denominator = last.coeff(theta, 0), 1 - last.coeff(theta)
    steps.result("This is linear in $θ$, with the coefficient $D$.", "D", denominator)

    prices = _prices(lp, edges)
    weight, objective = (sp.expand(value.xreplace(prices)) for value in (lp.weight, lp.objective))
    gap = sp.expand(objective * denominator - numerator * weight)
    require_zero(gap, "the objectives are equal")
    factor = sp.cancel(denominator / weight)
    scaled = {s: sp.factor(prices[s] * factor) for s in [*lp.xi.values(), *lp.beta.values()]}
    steps.show(
        "Complementary slackness, solved backward in time, gives the prices. The others are $0$.",
        *(equal(symbol, price / scale) for symbol, price in scaled.items() if price != 0),
    )
    steps.show(
        "The dual's objective is identically the primal's, so this $θ$ is the optimum.",
        equal(lp.objective, sp.expand(objective * factor) / scale),
        equal(theta, numerator / scale),
    )
    results = steps.derivation.results
    results.update({symbol.name: price / denominator for symbol, price in scaled.items()})
    results["theta"] = numerator / denominator
    return steps.finish()
