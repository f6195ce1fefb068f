"""The dual of the k-unit LP, and both optimal solutions as rational functions of p."""

from collections.abc import Sequence
from itertools import product

import sympy as sp

from derivations.recursions import theta
from derivations.steps import Derivation, require_zero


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
    result = Derivation(f"The dual LP for $k = {k}$ and $T = {horizon}$")
    for t in lp.times:
        sentence = (
            rf"Query {t} must be served with chance $\theta$ when active. Price this at "
            rf"$\xi_{{{t}}}$."
        )
        result._state(sentence, theta * lp.p[t], lp.served[t], sp.Le)
    for level, t in lp.cells:
        result._state(
            f"To take unit {level}, query {t} must be active and find {level - 1} gone. Price "
            rf"this at $\beta_{{{level},{t}}}$.",
            lp.x[level, t],
            lp.room[level, t],
            sp.Le,
        )
    result._state(
        r"Add each price times its slack to $\theta$. For the sum to bound $\theta$ at every "
        r"feasible point, $\theta$ itself must cancel.",
        lp.weight,
        1,
    )
    for level, t in lp.cells:
        cover = sp.collect(lp.slack[level, t] + lp.xi[t], list(lp.p.values()))
        sentence = f"The coefficient of $x_{{{level},{t}}}$ must not be positive."
        result._state(sentence, cover, lp.xi[t], sp.Ge)
        result.results[f"slack_{level}_{t}"] = lp.slack[level, t]
    result._state(
        "What remains is the bound, which the dual minimises.", theta, lp.objective, sp.Le
    )
    result.results.update(objective=lp.objective, weight=lp.weight)
    return result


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
    result = Derivation(rf"$\theta^*(p)$ for $k = {k}$ and $T = {horizon}$")
    x, scale = _primal(lp, edges), sp.Symbol("D")
    for (level, t), symbol in lp.x.items():
        if x[symbol] != 0:
            rising = t <= edges[level] or level == k
            role = "makes up what is still promised to" if rising else "is offered on every path to"
            result._state(
                f"Unit {level} {role} query {t}.", symbol, sp.collect(x[symbol], theta, sp.factor)
            )
    for level, time in enumerate(breakpoints, 1):
        before, after = (
            sp.collect((1 - lp.reached(level, t)).xreplace(x), theta) for t in (time, time + 1)
        )
        result._state(f"Unit {level} must suffice for query {time}.", theta, before, sp.Le)
        sentence = f"It must no longer suffice after that, for $t_{{{level + 1}}}$ to be {time}."
        result._state(sentence, theta, after, sp.Gt)

    last = sp.expand((1 - lp.reached(k, horizon)).xreplace(x))
    result._state(
        r"At the optimum a unit is left for the last query with chance just $\theta$.",
        theta,
        sp.collect(last, theta),
    )
    denominator = result._define(
        r"This is linear in $\theta$, with the coefficient $D$.", "D", 1 - last.coeff(theta)
    )
    numerator = last.coeff(theta, 0)
    result._state(
        "So this is the optimum, wherever the breakpoints are the given ones.",
        theta,
        numerator / scale,
    )
    result.results["theta"] = numerator / denominator

    prices = _prices(lp, edges)
    weight, objective = (sp.expand(value.xreplace(prices)) for value in (lp.weight, lp.objective))
    require_zero(
        sp.expand(objective * denominator - numerator * weight), "the objectives are equal"
    )
    factor = sp.cancel(denominator / weight)
    for symbol in [*lp.xi.values(), *lp.beta.values()]:
        result.results[symbol.name] = sp.factor(prices[symbol] * factor) / denominator
        if prices[symbol] != 0:
            sentence = "Complementary slackness, solved backward in time, gives this price."
            result._state(sentence, symbol, sp.factor(prices[symbol] * factor) / scale)
    result._state(
        "The dual's objective is identically the primal's.",
        lp.objective,
        sp.expand(objective * factor) / scale,
    )
    return result
