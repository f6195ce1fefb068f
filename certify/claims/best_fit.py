"""Claims about the Best-fit Magician."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import TypeAlias

from certify.arithmetic.enclosure import round_down
from certify.arithmetic.text import decimal_text
from certify.check.certificate import require
from certify.check.instance.values import Offer, relaxation_value
from certify.check.knapsack.best_fit import Cut, ExactLaw, exact_steps, largest_scale
from certify.check.knapsack.invariant import prove_empty_bound, prove_invariant
from certify.check.knapsack.problem import KnapsackInput
from certify.claims.model import Finding, claim, slip
from certify.claims.run import Run
from certify.knapsack.inputs import knapsack_input
from certify.knapsack.lattice import discretised, round_up

Steps: TypeAlias = Callable[
    [KnapsackInput, Sequence[Fraction]], Iterator[tuple[list[Cut[Fraction]], ExactLaw]]
]

_FALLING = "each under a random non-increasing sequence, scaled up as far as is feasible"


def largest_gamma(problem: KnapsackInput) -> Fraction:
    """Return best-fit's largest uniform γ."""
    return largest_scale(exact_steps(problem, [Fraction(1)] * len(problem.queries)))


def _sequences(run: Run, uniform: bool) -> Iterator[tuple[KnapsackInput, list[Fraction]]]:
    """Yield each input with a sequence that is feasible, and only just."""
    generator = run.random("sequences")
    for problem in run.knapsacks:
        shape = sorted(
            (Fraction(1 if uniform else generator.randint(1, 20)) for _ in problem.queries),
            reverse=True,
        )
        scale = largest_scale(exact_steps(problem, shape))
        yield problem, [scale * value for value in shape]


def _invariant(run: Run, steps: Steps, *, uniform: bool) -> str:
    count = sum(
        prove_invariant(law, gammas[0], problem.lattice.step)
        for problem, gammas in _sequences(run, uniform)
        for _, law in steps(problem, gammas)
    )
    return f"It held at every t and every b: {count:,} comparisons, in balls on the exact law."


@claim(
    "lemma-3",
    "Lemma 3",
    "Under best-fit, μ(0, b] ≤ γ·exp(−μ(b, 1 − b]/γ) for every b ≤ 1/2, after every query.",
)
def lemma_3(run: Run, steps: Steps = exact_steps) -> Finding:
    scope = f"{run.knapsack_scope}, each at its largest feasible γ."
    return Finding("checked", scope, _invariant(run, steps, uniform=True))


@claim(
    "lemma-4",
    "Lemma 4",
    "Lemma 3's invariant also holds for a non-increasing sequence, with its first term as γ.",
)
def lemma_4(run: Run, steps: Steps = exact_steps) -> Finding:
    return Finding(
        "checked", f"{run.knapsack_scope}, {_FALLING}.", _invariant(run, steps, uniform=False)
    )


@claim(
    "theorem-3",
    "Theorem 3",
    "Best-fit is feasible at γ = 1/(3 + e⁻²) on every input of load at most 1.",
)
def theorem_3(run: Run, error: Fraction = Fraction(0)) -> Finding:
    least = min(map(largest_gamma, run.knapsacks))
    require(least >= run.constants.knapsack.upper + error, "an input does not admit the constant")
    return Finding(
        "checked",
        f"{run.knapsack_scope}.",
        f"The exact largest feasible γ was always at least "
        f"{decimal_text(round_down(least, 4), 4)}, "
        f"and the constant lies in {run.constants.knapsack}.",
    )


def _mean(law: ExactLaw, step: Fraction) -> Fraction:
    return step * Fraction(sum(x * mass for x, mass in law.masses.items()), law.unit)


@claim(
    "theorem-5",
    "Theorem 5",
    "With ψ_t the mean size of query t and H the sum of γ_t·ψ_t so far, the knapsack is empty with "
    "probability at least min(1 − γ_1 − H, 1 − 2H − γ_1·exp(−2H/γ_1)).",
)
def theorem_5(run: Run, weight: Fraction = Fraction(1)) -> Finding:
    for problem, gammas in _sequences(run, uniform=False):
        sums = accumulate(gamma * load for gamma, load in zip(gammas, problem.loads, strict=True))
        for used, (_, law) in zip(sums, exact_steps(problem, gammas), strict=True):
            prove_empty_bound(law, gammas[0], weight * used)
            require(_mean(law, problem.lattice.step) == used, "H is not the mean utilisation")
    gamma, routed = Fraction(1, 3), knapsack_input([("1/2", 1)] * 2)
    *_, (_, law) = exact_steps(routed, [gamma] * 2)
    mean = _mean(law, routed.lattice.step)
    require(mean != 2 * gamma, "the witness does not refute the printed ψ")
    return slip(
        f"{run.knapsack_scope}, {_FALLING}.",
        "With the routed load, H was the mean utilisation and the bound held at every t.",
        witness="For two sure queries of size 1 the LP routes half of each. The printed ψ_t sum "
        "to 2, "
        f"and at γ = {gamma} give H = {2 * gamma}, while the mean utilisation is {mean}.",
        correction="ψ_t is the routed load, the sum of p_t(d)·d. Where it is 0, γ̂_t is 0/0 as "
        "printed, and can be taken as the height of h.",
    )


@claim(
    "discretisation",
    "Section 5.1",
    "Rounding sizes up to multiples of 1/(K·T) keeps at least K/(K + 1) of the LP's value, and "
    "so of the guarantee.",
)
def discretisation(
    run: Run, share: Callable[[int], Fraction] = lambda k: Fraction(k, k + 1)
) -> Finding:
    generator, one = run.random("rewards"), Fraction(1)
    for n, problem in enumerate(run.knapsacks):
        fineness = (1, 2, 7)[n % 3]
        step = Fraction(1, fineness * len(problem.queries))
        offers = [
            [Offer(p, Fraction(generator.randint(1, 9)), d) for p, d in query]
            for query in problem.queries
        ]
        rounded = [
            [offer._replace(size=round_up(offer.size, step)) for offer in query] for query in offers
        ]
        kept = relaxation_value(rounded, one) / relaxation_value(offers, one)
        require(kept >= share(fineness), "the rounding loses more than is claimed")
        thinned = discretised(problem, step, share(fineness))
        feasible = thinned.load <= 1 and largest_gamma(thinned) >= run.constants.knapsack.upper
        require(feasible, "the scaled routing is not feasible")
    return Finding(
        "checked",
        f"{run.knapsack_scope}, with random rewards and K = 1, 2 or 7.",
        "The exact LP values kept that share. The routing, scaled by it, had load ≤ 1 and admitted "
        "1/(3 + e⁻²); it must be scaled or solved again after rounding.",
    )
