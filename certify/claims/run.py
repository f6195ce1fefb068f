"""One run of the ledger: its seeded instances, shared results and certificates."""

import random
from fractions import Fraction
from functools import cached_property

from certify.check.certificate import Certificate
from certify.check.knapsack.problem import KnapsackInput
from certify.knapsack.constants import Constants, constants
from certify.knapsack.inputs import knapsack_input
from certify.knapsack.paper_instances import paper_instance
from certify.kunit.lp import LpSolution, solve_lp
from certify.kunit.ratio import TightRatio, tight_ratio

# Every file that `verify --certificates` may write.
CERTIFICATE_NAMES = (
    r"(gamma-\d+|unit-density|two-unit-prophet|two-thirds|algorithm-1|last-query-impossible)\.json"
)


def _probabilities(generator: random.Random, k: int) -> list[Fraction]:
    """Return positive probabilities that sum to k, more than k of them, with ones now and then."""
    horizon, parts = generator.randint(k + 1, k + 8), generator.choice([12, 20, 60])
    counts = [1] * horizon
    while (missing := k * parts - sum(counts)) > 0:
        t = generator.randrange(horizon)
        counts[t] += min(generator.randint(1, parts // 2), parts - counts[t], missing)
    return [Fraction(count, parts) for count in counts]


def _sizes(generator: random.Random) -> KnapsackInput:
    """Return up to twelve queries of up to three sizes each, scaled to a load of at most 1."""
    points, queries = generator.choice([10, 12, 25, 40]), []
    for _ in range(generator.randint(2, 12)):
        largest = generator.choice([points // 5, points // 2 + 1, points])
        weights = [generator.randint(1, 9) for _ in range(generator.randint(1, 3))]
        total = sum(weights) + generator.choice([0, 0, 5, 40])
        queries.append(
            [(Fraction(w, total), Fraction(generator.randint(1, largest), points)) for w in weights]
        )
    load = max(Fraction(1), sum((p * size for query in queries for p, size in query), Fraction(0)))
    return knapsack_input([[(p / load, size) for p, size in query] for query in queries])


class Run:
    """Each random stream has a name, so a claim sees the same instances alone or with others."""

    def __init__(self, seed: int = 0, thorough: bool = False) -> None:
        self.seed, self.thorough = seed, thorough
        self.count = 600 if thorough else 60
        self.largest_k = 300 if thorough else 50
        self.certificates: dict[str, Certificate] = {}
        self._ratios: dict[int, TightRatio] = {}

    def random(self, stream: str) -> random.Random:
        """Return the start of a named stream."""
        return random.Random(f"{self.seed}/{stream}")

    def ratio(self, k: int) -> TightRatio:
        """Return γ*_k, and keep its certificate."""
        if k not in self._ratios:
            self._ratios[k] = tight_ratio(k)
            self.certificates[f"gamma-{k:06d}"] = self._ratios[k].certificate
        return self._ratios[k]

    def witness(self, name: str, p: str, k: int) -> LpSolution:
        """Solve an LP that a claim points to, and keep its certificate."""
        solution = solve_lp(p, k)
        self.certificates[name] = solution.certificate
        return solution

    @cached_property
    def constants(self) -> Constants:
        """The other constants. Their certificates are kept."""
        values = constants()
        self.certificates["unit-density"] = values.unit_density_certificate
        self.certificates["two-unit-prophet"] = values.two_unit_prophet_certificate
        return values

    @cached_property
    def solutions(self) -> list[LpSolution]:
        """Random k-unit inputs, each solved and proved optimal."""
        generator = self.random("probabilities")
        return [
            solve_lp(_probabilities(generator, 1 + n % 5), 1 + n % 5) for n in range(self.count)
        ]

    @property
    def lp_scope(self) -> str:
        """`solutions` in words."""
        return f"{self.count} random p with k ≤ 5, T ≤ 13, every p_t > 0 and Σp = k"

    @cached_property
    def knapsacks(self) -> list[KnapsackInput]:
        """Random knapsack inputs, and three of the paper's hardest."""
        generator = self.random("sizes")
        hard = [paper_instance("theorem-4", "1/1000", horizon).queries for horizon in (4, 12, 40)]
        return [*(_sizes(generator) for _ in range(self.count)), *map(knapsack_input, hard)]

    @property
    def knapsack_scope(self) -> str:
        """`knapsacks` in words."""
        return (
            f"{self.count} random inputs of load ≤ 1 with T ≤ 12 and up to 3 sizes a query, and "
            "Theorem 4's instance for T = 4, 12 and 40"
        )
