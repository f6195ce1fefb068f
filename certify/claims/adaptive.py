"""The remarks that the policies withstand an adaptive order of queries."""

from fractions import Fraction

from certify.arithmetic.enclosure import round_down
from certify.check.certificate import require
from certify.check.knapsack.best_fit import ExactLaw
from certify.claims.best_fit import largest_gamma
from certify.claims.model import Finding, amended, claim
from certify.claims.run import Run
from certify.knapsack.inputs import knapsack_input
from certify.kunit.lp import magician_solution


def _service_of_b(gamma: Fraction, *, adaptive: bool) -> Fraction:
    """Return how often B is served when active. Each order builds its thresholds on the fly."""
    queries = {
        "A": (Fraction(1), 1),
        "B": (Fraction(1, 2), 2),
        "C": (Fraction(1), 2),
    }  # in quarters
    total = Fraction(0)
    for first_served, start in ((True, {1: gamma}), (False, {0: 1 - gamma})):
        believed, actual = ExactLaw(4), start
        believed.step([queries["A"][1]], [queries["A"][0]], gamma)
        for name in "CB" if first_served or not adaptive else "BC":
            chance, size = queries[name]
            ((edge, tie, _),) = believed.step([size], [chance], gamma)
            served = {
                x: m * (tie if x == edge else x > edge) for x, m in actual.items() if x + size <= 4
            }
            total += sum(served.values()) if name == "B" else 0
            for x, mass in served.items():
                actual[x] -= chance * mass
                actual[x + size] = actual.get(x + size, 0) + chance * mass
    return total


def _two_unit_service(theta: Fraction) -> Fraction:
    """Return how often C is served by Algorithm 1, if it comes second just when A was served.

    B and C have the same probability, so both orders build the same rules.
    """
    rules = magician_solution("1,1/2,1/2", 2, theta)

    def accepts(t: int, used: int) -> Fraction:
        level, tie = rules.rule(t)
        return tie if used == level else Fraction(used < level)

    b_served = accepts(2, 0) / 2
    late = b_served * accepts(3, 1) + (1 - b_served) * accepts(3, 0)
    return accepts(1, 0) * accepts(2, 1) + (1 - accepts(1, 0)) * late


@claim(
    "adaptive-order",
    "Remarks on Algorithms 1 to 3",
    "Thresholds built on the fly keep their guarantee when an adversary picks each next query "
    "adaptively.",
)
def adaptive_order(run: Run, fixed_order_reacts: bool = False) -> Finding:
    gamma, generator = Fraction(3, 10), run.random("orders")
    starved = _service_of_b(gamma, adaptive=True)
    theta = round_down(run.ratio(2).lower, 1)
    short = _two_unit_service(theta)
    require(starved < gamma and short < theta, "the witness does not refute the remark")
    require(_service_of_b(gamma, adaptive=fixed_order_reacts) == gamma, "B is not served at rate γ")
    for problem in run.knapsacks:
        shuffled = knapsack_input(generator.sample(problem.queries, len(problem.queries)))
        require(
            largest_gamma(shuffled) >= run.constants.knapsack.upper, "a fixed order is infeasible"
        )
    return amended(
        f"The witnesses; and {run.knapsack_scope}, each in a random fixed order.",
        f"In a fixed order B was served with probability {gamma}, and every shuffled input "
        f"admitted 1/(3 + e⁻²).",
        witness=f"Take γ = {gamma} and (p, d) = A (1, 1/4), B (1/2, 1/2), C (1, 1/2). Send A; if "
        f"it is "
        f"served send C and then B, and otherwise B and then C. B is served with probability "
        f"{starved}. "
        f"With two units, θ = {theta} and p = A 1, B 1/2, C 1/2, the same rule for the order "
        f"serves "
        f"C with probability {short}.",
        correction="The guarantee holds for orders that do not depend on earlier outcomes. The "
        "probabilities still need not be known in advance.",
    )
