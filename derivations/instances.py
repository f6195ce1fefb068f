"""The values and limits of the paper's constructed instances."""

from collections.abc import Sequence

import sympy as sp

from derivations.builder import Builder, at_most, equal
from derivations.induction import Query, best_fit_step, first_to_come
from derivations.steps import Derivation, only, require_zero

epsilon, T, gamma, r, rate, p, q = sp.symbols("epsilon T gamma r lambda p q", positive=True)

_ONE, _HALF = sp.S.One, sp.S.Half
_NOTATION = "Query $t$ comes with chance $p_t$, and offers the reward $r_t$ for the size $d_t$."


def theorem_4() -> Derivation:
    """Bound any policy on one tiny query, T − 2 large ones and a last one of size 1."""
    steps = Builder.begin(
        "The upper bound of Theorem 4",
        "A knapsack has capacity $1$. How large a share $γ$ of the LP's value can a policy be sure "
        "of? Three kinds of query bound it: one tiny, $T - 2$ just over half the capacity, and "
        "a rare one that needs it all. Let $0 < ε ≤ 1/4$.",
    )
    tiny, large = Query(_ONE, epsilon, q), Query(p, _HALF + epsilon, _ONE)
    whole = Query(epsilon, _ONE, 1 / epsilon)
    steps.define(
        f"{_NOTATION} Here $1 < t < T$. The paper gives no rewards; these make every choice a tie.",
        tiny.listed(1),
        large.listed("t"),
        whole.listed("T"),
    )
    counted = [(1, tiny), (T - 2, large), (1, whole)]
    load = sum(count * query.chance * query.size for count, query in counted)
    chance = sp.factor(only(sp.solve(load - 1, p, check=False)))
    steps.result("Choose $p$ so that the load is just $1$.", "p", chance)
    empty = large.value_before(whole.value_before(sp.S.Zero))
    holding = first_to_come(large, T - 2)
    steps.show(
        "Work backward to just after the tiny query. An empty knapsack is worth $V_0$: a large "
        "query pays no more than waiting for the last. One that holds the tiny query cannot take "
        "the last, so it takes the first large one, and is worth $V_1$.",
        equal("V_0", empty),
        equal("V_1", holding),
    )
    tie = only(sp.solve(tiny.reward + holding - empty, q, check=False))
    steps.show("Choose $q$ so that serving the tiny query is a tie too.", equal(q, tie))
    online = tiny.value_before(empty, holding).subs(q, tie)
    bound = sp.Add(*(count * query.chance * query.reward for count, query in counted)).subs(q, tie)
    steps.show(
        "So the best policy earns $V$, while the LP takes every query.",
        equal("V", online),
        equal("UP", bound),
    )
    steps.show("No guarantee exceeds their ratio.", at_most(gamma, online / bound))
    ratio = steps.derivation.results["gamma"] = (online / bound).subs(p, chance)
    fixed = 1 / ratio.subs(epsilon, 0)
    steps.result(
        "As $ε → 0$ with $T$ fixed, the bound still depends on $T$.",
        "gamma_T",
        1 / sp.Add(*map(sp.simplify, fixed.args)),
    )
    steps.result("As $T → ∞$ too, it meets Theorem 3.", "L", 1 / sp.limit(fixed, T, sp.oo))
    return steps.finish("L")


def proposition_2() -> Derivation:
    """Value the four queries for the LP, and for a policy that keeps to one class of size."""
    steps = Builder.begin(
        "Large or small: Proposition 2",
        "Earlier knapsack policies serve either only the queries larger than half the capacity, or "
        "only the others. On four queries, no such policy earns much more than a quarter of the "
        "LP's value. Let $r > 0$ and $0 < ε < 1/2$.",
    )
    large = Query((1 - 2 * epsilon) / (1 + 2 * epsilon), _HALF + epsilon, r)
    queries = [Query(_ONE, epsilon, r), large, large, Query(epsilon, _ONE, r / epsilon)]
    steps.define(_NOTATION, *(query.listed(t) for t, query in enumerate(queries, 1)))
    load = sp.cancel(sum(query.chance * query.size for query in queries))
    require_zero(load - 1, "the load is 1")
    bound = sp.factor(sum(query.chance * query.reward for query in queries))
    steps.results(
        "They just fill the knapsack in the mean, so the LP takes them all.",
        {"psi": load, "UP": bound},
    )

    def alone(kind: Sequence[Query]) -> sp.Expr:
        value = sp.S.Zero
        for query in reversed(kind):
            value = sp.factor(query.value_before(value))
        return value

    small, big = alone(queries[:1]), alone(queries[1:])
    steps.results(
        "Only one large query fits, and there is only one small one. By backward induction the "
        "two classes are worth the same.",
        {"V_L": big, "V_S": small},
    )
    ratio = steps.result("Divide by the LP's value.", "rho", sp.expand(sp.Max(small, big) / bound))
    steps.result("Let $ε → 0$.", "L", sp.limit(ratio, epsilon, 0))
    return steps.finish()


def proposition_3() -> Derivation:
    """Value T like queries, each just over half the capacity."""
    steps = Builder.begin(
        "The unit-density upper bound of Proposition 3",
        "Each query's reward equals its size, and the knapsack has capacity $1$. There are $T$ "
        "like queries, of which only one fits. How much of the LP's value can a policy earn?",
    )
    query = Query(2 / T, _HALF + 1 / T, _HALF + 1 / T)
    steps.define(_NOTATION, query.listed("t"))
    steps.result(
        "The load exceeds $1$, so the LP fills the knapsack and is worth $1$.",
        "psi",
        sp.expand(T * query.chance * query.size),
    )
    later = sp.Symbol("V_{t+1}")
    steps.show(
        "Let $V_t$ be the value of an empty knapsack from query $t$ on. It never exceeds one "
        "reward, so a query that comes is served.",
        equal("V_t", query.chance * query.reward + (1 - query.chance) * later),
    )
    value = steps.result("Take that step $T$ times, from $0$.", "V", first_to_come(query, T))
    steps.result("Let $T → ∞$.", "L", sp.expand(sp.limit(value, T, sp.oo)))
    return steps.finish("L")


def example_1() -> Derivation:
    """Follow the law of utilisation, for the γ_1, γ_2, γ_3 at which it takes the printed form."""
    steps = Builder.begin(
        "Example 1",
        "Four queries have rewards equal to their sizes, and the knapsack has capacity $1$. "
        "Best-fit serves query $t$ with chance $γ_t$, on the fullest paths where it fits. How much "
        "of the knapsack can it fill with one $γ$ for all, and how much with a falling sequence?",
    )
    third = sp.Rational(1, 3)
    pairs = [(2 * third, _HALF), (2 * third, _HALF), (1 - epsilon, third), (epsilon / 3, _ONE)]
    queries = [Query(chance, size, size) for chance, size in pairs]
    steps.define(_NOTATION, *(query.listed(t) for t, query in enumerate(queries, 1)))
    gammas = sp.symbols("gamma_1:4")
    sample = {**dict.fromkeys(gammas, sp.Rational(2, 5)), epsilon: sp.Rational(1, 100)}
    sentences = (
        "Let $P_t(x)$ be the chance of the utilisation $x$ after query $t$. The first query finds "
        "the knapsack empty.",
        "The second is served on all the half-full paths, and then on empty ones.",
        "The third does not fit a full knapsack, and is served in the same way.",
    )
    law, empty, conditions = {sp.S.Zero: _ONE}, [], []
    for t, (query, share, sentence) in enumerate(zip(queries, gammas, sentences, strict=False), 1):
        law, needs = best_fit_step(law, query, share, sample)
        conditions += needs
        empty.append(law[0])
        masses = {f"P_{t}({used})": law[used] for used in sorted(law, reverse=True)}
        steps.show(sentence, *(equal(name, sp.collect(m, epsilon)) for name, m in masses.items()))
        steps.derivation.results.update(masses)
    steps.show(
        "These laws hold only in the following range. Outside it, one of the masses above would be "
        "negative, or best-fit would use other paths.",
        *conditions,
    )
    steps.derivation.results["range"] = sp.Min(*(c.gts - c.lts for c in conditions), evaluate=False)
    uniform = only(sp.solve(empty[-1].subs(dict.fromkeys(gammas, gamma)) - gamma, gamma))
    steps.result(
        "The last query needs an empty knapsack. So one $γ$ for all can be raised until "
        "$P_3(0) = γ$.",
        "gamma",
        uniform,
    )
    chosen = sp.solve([gammas[1] - empty[0], gammas[2] - empty[1], gammas[1] - gammas[2]], gammas)
    steps.results(
        "Now give up the last query, and set $γ_2 = P_1(0)$ and $γ_3 = P_2(0)$. The sequence may "
        "not rise, and the best start makes $γ_2 = γ_3$.",
        {symbol.name: chosen[symbol] for symbol in gammas},
    )
    loads = [query.chance * query.size for query in queries]
    falling = sum(chosen[g] * load for g, load in zip(gammas, loads, strict=False))
    steps.results(
        "As $ε → 0$, the mean utilisation is $U$ for the falling sequence, against $U_0$ for one "
        "$γ$.",
        {"U": sp.limit(falling, epsilon, 0), "U_0": sp.limit(uniform * sum(loads), epsilon, 0)},
    )
    return steps.finish()


def proposition_1() -> Derivation:
    """Value two sure queries, a Poisson stream and a rare prize, online and for the prophet."""
    steps = Builder.begin(
        "Two units against the prophet: Proposition 1",
        "There are two units to sell. First come two sure queries of reward $1$. Then comes a "
        "Poisson stream of rate $λ$ and reward $r_1 > 1$. Last is a prize of vanishing chance, "
        "worth $r_2 > 1$ in the mean. How much of the prophet's reward can a policy earn?",
    )
    r1, r2 = sp.symbols("r_1 r_2", positive=True)
    names = sp.symbols("P_0:3")
    masses = [sp.exp(-rate) * rate**n / sp.factorial(n) for n in range(2)]
    chances = dict(zip(names, [*masses, 1 - sum(masses)], strict=True))
    steps.define(
        "The stream brings no query, one, or two or more, with these chances.",
        *(equal(name, value) for name, value in chances.items()),
    )
    steps.derivation.results.update({name.name: value for name, value in chances.items()})

    def mean(values: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Add(*(name * value for name, value in zip(names, values, strict=True)))

    def best_use(units: int, count: int) -> sp.Expr:
        """Spend some units on the stream. The prize adds its mean if one is left for it."""
        spent = range(min(units, count) + 1)
        return sp.Max(*(n * r1 + (r2 if n < units else 0) for n in spent))

    prophet = steps.result(
        "The prize is too rare to displace anything. So the prophet gets its mean, and the best "
        "two of the other rewards.",
        "V",
        r2 + mean([sum([*[r1] * count, _ONE, _ONE][:2]) for count in range(3)]),
    )
    kept = {
        f"V_{units}": (2 - units)
        + (mean([best_use(units, n) for n in range(3)]) if units else sp.S.Zero)
        for units in range(3)
    }
    steps.results(
        "A policy that keeps $j$ units after the sure queries earns at most $V_j$, even if it is "
        "then told how long the stream will be.",
        kept,
    )
    shown = sp.Max(*sp.symbols("V_0:3"), evaluate=False) / sp.Symbol("V")
    steps.define("So no policy beats this ratio, at any point.", equal("g", shown))
    steps.derivation.results["g"] = (sp.Max(*kept.values(), evaluate=False) / prophet).xreplace(
        chances
    )

    one, two, prophet = (
        sp.expand(value.subs({r1: r, r2: r}).subs(chances))
        for value in (kept["V_1"], kept["V_2"], prophet)
    )
    balanced = 1 / sp.expand(1 / only(sp.solve(one - two, r)))
    steps.result("The best points found have $r_1 = r_2 = r$ and $V_1 = V_2$.", "r", balanced)
    steps.result(
        "There $g$ is a function $G$ of $λ$ alone, which is least near $λ = 1.23$. That no other "
        "point does better is not proved.",
        "G",
        sp.factor((one / prophet).subs(r, balanced)),
    )
    return steps.finish("G")
