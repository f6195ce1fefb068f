"""The values and limits of the paper's constructed instances."""

from collections.abc import Mapping, Sequence

import sympy as sp

from derivations.steps import Derivation, only, require_zero

epsilon, T, gamma, r, rate = sp.symbols("epsilon T gamma r lambda", positive=True)

_HALF = sp.S.Half


def theorem_4() -> Derivation:
    """Bound any scheme on one tiny query, T − 2 large ones and a last one of size 1."""
    result, p = Derivation("The upper bound of Theorem 4"), sp.Symbol("p", positive=True)
    load = epsilon + (T - 2) * p * (_HALF + epsilon) + epsilon
    chance = result._define(
        r"A sure query of size $\varepsilon$ comes first, and one of size $1$ and chance "
        r"$\varepsilon$ last. Between them $T - 2$ of size $1/2 + \varepsilon$ fill the load to "
        r"$1$.",
        "p",
        sp.factor(only(sp.solve(load - 1, p, check=False))),
    )
    empty = 1 - gamma * (1 - p) ** (T - 2) - gamma * (T - 2) * p
    result._state(
        "The last query needs an empty knapsack. That is lost if the first is served and no large "
        "one comes, or if a large one is served, and at most one of them fits.",
        gamma,
        empty,
        sp.Le,
    )
    inverse = sp.collect(sp.expand_mul((gamma - empty).coeff(gamma)), p)
    result._state(r"Solve for $\gamma$.", gamma, 1 / inverse, sp.Le)
    result.results["gamma"] = 1 / inverse.subs(p, chance)
    fixed = result.results["gamma"].subs(epsilon, 0)
    result._define(
        r"As $\varepsilon \to 0$ with $T$ fixed, the bound still depends on $T$.",
        "gamma_T",
        1 / sp.Add(*map(sp.simplify, (1 / fixed).args)),
    )
    result._define(
        r"As $T \to \infty$ too, it meets Theorem 3.", "L", 1 / sp.limit(1 / fixed, T, sp.oo)
    )
    return result


def proposition_2() -> Derivation:
    """Value the four queries for the LP, and for a policy that keeps to one class of size."""
    result = Derivation("Large or small: Proposition 2")
    large = ((1 - 2 * epsilon) / (1 + 2 * epsilon), r, _HALF + epsilon)
    small, *big = queries = [(sp.S.One, r, epsilon), large, large, (epsilon, r / epsilon, sp.S.One)]
    load = sp.Add(*(p * size for p, _, size in queries), evaluate=False)
    require_zero(sp.cancel(load - 1), "the load is 1")
    result._state("The four queries have a load of just $1$.", load, sp.cancel(load))
    bound = result._define(
        "So the LP takes them all.", "UP", sp.factor(sum(p * pay for p, pay, _ in queries))
    )
    value = sp.S.Zero
    for p, pay, _ in reversed(big):
        value = sp.factor(value + p * sp.Max(pay - value, 0))
    result._define(
        "Only one large query fits. By backward induction the best of them is worth this.",
        "V_L",
        value,
    )
    result._define("The small query alone is worth the same.", "V_S", small[0] * small[1])
    ratio = result._define(
        "So this is the ratio.", "rho", sp.expand(sp.Max(value, small[0] * small[1]) / bound)
    )
    result._define(r"Let $\varepsilon \to 0$.", "L", sp.limit(ratio, epsilon, 0))
    return result


def proposition_3() -> Derivation:
    """Value T like queries, each just over half the capacity."""
    result = Derivation("The unit-density upper bound of Proposition 3")
    chance, size = 2 / T, _HALF + 1 / T
    result._define(
        "There are $T$ queries of size $1/2 + 1/T$ and chance $2/T$. Their load exceeds $1$, so "
        "the "
        "LP fills the knapsack and is worth $1$.",
        "psi",
        sp.expand(T * chance * size),
    )
    value = result._define(
        "Online, only the first to come is served.", "V", size * (1 - (1 - chance) ** T)
    )
    result._define(r"Let $T \to \infty$.", "L", sp.expand(sp.limit(value, T, sp.oo)))
    return result


def _best_fit(
    law: Mapping[sp.Expr, sp.Expr],
    query: Sequence[sp.Expr],
    share: sp.Expr,
    sample: Mapping[sp.Symbol, sp.Expr],
) -> dict[sp.Expr, sp.Expr]:
    """Take one step of Algorithm 3, deciding each comparison as it falls at `sample`."""
    chance, size = query
    moved = dict(law)
    for used in sorted((x for x in law if x + size <= 1), reverse=True):
        taken = share if (share - law[used]).subs(sample) <= 0 else law[used]
        moved[used] -= chance * taken
        moved[used + size] = moved.get(used + size, 0) + chance * taken
        share -= taken
    return {used: sp.expand(mass) for used, mass in moved.items()}


def example_1() -> Derivation:
    """Follow the law of utilisation for any γ_1, γ_2, γ_3 near the ones that matter."""
    result, third = Derivation("Example 1"), sp.Rational(1, 3)
    queries = [(2 * third, _HALF), (2 * third, _HALF), (1 - epsilon, third)]
    gammas = sp.symbols("gamma_1:4")
    sample = {**dict.fromkeys(gammas, sp.Rational(2, 5)), epsilon: sp.Rational(1, 100)}
    law, empty = {sp.S.Zero: sp.S.One}, []
    for t, (query, share) in enumerate(zip(queries, gammas, strict=True), 1):
        law = _best_fit(law, query, share, sample)
        empty.append(law[0])
        for used, mass in sorted(law.items(), reverse=True):
            sentence = f"After query {t}, best-fit leaves this chance of a utilisation of ${used}$."
            result._state(sentence, sp.Function(f"P_{t}")(used), sp.collect(mass, epsilon))
            result.results[f"P_{t}({used})"] = mass
    uniform = only(sp.solve(empty[-1].subs(dict.fromkeys(gammas, gamma)) - gamma, gamma))
    result._define(
        r"The last query needs an empty knapsack, which limits a uniform $\gamma$ to this.",
        "gamma",
        uniform,
    )

    chosen = sp.solve([gammas[1] - empty[0], gammas[2] - empty[1], gammas[1] - gammas[2]], gammas)
    sentences = (
        "Give up the last query, and let the second and third use every empty path. The sequence "
        "may not rise, which allows at most this start.",
        "The second query then gets this.",
        "So does the third.",
    )
    for sentence, symbol in zip(sentences, gammas, strict=True):
        result._define(sentence, symbol.name, chosen[symbol])
    used = sum(chosen[g] * chance * size for g, (chance, size) in zip(gammas, queries, strict=True))
    result._define(
        r"As $\varepsilon \to 0$ the utilisation rises to this.", "U", sp.limit(used, epsilon, 0)
    )
    return result


def proposition_1() -> Derivation:
    """Value two sure queries, a Poisson stream and a rare prize, online and for the prophet."""
    result = Derivation("Two units against the prophet: Proposition 1")
    r1, r2 = sp.symbols("r_1 r_2", positive=True)
    names = sp.symbols("P_0:3")
    masses = [sp.exp(-rate) * rate**n / sp.factorial(n) for n in range(2)]
    chances = dict(zip(names, [*masses, 1 - sum(masses)], strict=True))
    for count, (name, value) in zip(
        ("no query", "one query", "two or more"), chances.items(), strict=True
    ):
        result._define(
            rf"The stream, of rate $\lambda$ and reward $r_1$, brings {count} with this chance.",
            name.name,
            value,
        )

    def mean(values: Sequence[sp.Expr]) -> sp.Expr:
        return sp.Add(*(name * value for name, value in zip(names, values, strict=True)))

    # The prize is too rare to displace anything, and adds r_2 to whoever has a unit left for it.
    prophet = result._define(
        "The prophet always has room for the prize, worth $r_2$ in the mean, and otherwise takes "
        "the best two of the stream and the two sure rewards of $1$.",
        "V",
        r2 + mean([n * r1 + (2 - n) for n in range(3)]),
    )
    last = sp.Max(r1, r2)
    one = result._define(
        "A policy that keeps one unit spends it on the stream or on the prize.",
        "V_1",
        1 + mean([r2, last, last]),
    )
    two = result._define(
        "One that keeps both gives the first to the stream.", "V_2", mean([r2, r1 + r2, r1 + last])
    )
    shown = sp.Max(2, *sp.symbols("V_1:3"), evaluate=False) / sp.Symbol("V")
    result._state("Keeping none earns $2$. So no policy beats this ratio.", sp.Symbol("g"), shown)
    result.results["g"] = (sp.Max(2, one, two, evaluate=False) / prophet).xreplace(chances)

    one, two, prophet = (
        sp.expand(v.subs({r1: r, r2: r}).subs(chances)) for v in (one, two, prophet)
    )
    balanced = only(sp.solve(one - two, r))
    balanced = result._define(
        "The best points found have $r_1 = r_2 = r$ and $V_1 = V_2$.",
        "r",
        1 / sp.expand(1 / balanced),
    )
    result._define(
        r"There $g$ is a function $G$ of $\lambda$ alone. That its least value is least over all "
        r"points is "
        r"not proved.",
        "G",
        sp.factor((one / prophet).subs(r, balanced)),
    )
    return result
