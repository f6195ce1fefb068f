"""One run of the ledger: its seeded instances, shared results and certificates."""

import random
from fractions import Fraction
from functools import cached_property

from certify.check.algebra.certificate import ObligationCertificate
from certify.check.algebra.statement import Statement
from certify.check.certificate import Certificate, require
from certify.check.kinds import check_certificate
from certify.knapsack.constants import Constants, constants
from certify.kunit.lp.result import LpSolution
from certify.kunit.lp.solve import solve_lp
from certify.kunit.prophet.result import ProphetRatio, prophet_ratio
from certify.kunit.prophet.upper_bound import ProphetBound, prophet_bound
from certify.kunit.ratio.result import TightRatio, tight_ratio
from certify.ledger.obligations.multipliers import prove
from derivations.obligations.language import Obligation

# Every file that `verify --certificates` or `verify --smtlib` may write.
CERTIFICATE_NAMES = (
    r"((gamma|prophet-upper|prophet-ratio)-\d+|obligation-[\w-]+|unit-density|two-thirds"
    r"|two-unit-(prophet|ratio)|algorithm-1|last-query-impossible|split-query)\.json"
)
SMTLIB_NAMES = r"[\w-]+\.smt2"


def random_probabilities(generator: random.Random, k: int) -> list[Fraction]:
    """Return more than k positive probabilities, with ones now and then. Most sum to k."""
    horizon, parts = generator.randint(k + 1, k + 8), generator.choice([12, 20, 60])
    total = k * parts if generator.random() < 0.7 else generator.randint(1, k * parts)
    counts = [1] * horizon
    while (missing := total - sum(counts)) > 0:
        t = generator.randrange(horizon)
        counts[t] += min(generator.randint(1, parts // 2), parts - counts[t], missing)
    return [Fraction(count, parts) for count in counts]


class Run:
    """Keeps what the claims share, so that each thing is computed and saved once."""

    def __init__(self, seed: int = 0, thorough: bool = False) -> None:
        self.seed, self.thorough = seed, thorough
        self.count = 600 if thorough else 60
        self.largest_k = 300 if thorough else 50
        self.certificates: dict[str, Certificate] = {}
        self.statements: dict[str, Statement] = {}
        self._ratios: dict[int, TightRatio] = {}
        self._proofs: dict[Statement, ObligationCertificate] = {}

    def proof(self, obligation: Obligation) -> ObligationCertificate:
        """Prove an obligation, and keep its statement and its certificate."""
        statement = self.statements[obligation.name] = Statement.from_json(obligation.to_json())
        if statement not in self._proofs:
            found = prove(statement)  # the search is not trusted, whatever it says of itself
            require(found.statement == statement, "the proof is of another statement")
            check_certificate(found)
            self._proofs[statement] = found
        self.certificates[f"obligation-{obligation.name}"] = self._proofs[statement]
        return self._proofs[statement]

    def ratio(self, k: int) -> TightRatio:
        """Return γ*_k, and keep its certificate."""
        if k not in self._ratios:
            self._ratios[k] = tight_ratio(k)
            self.certificates[f"gamma-{k:06d}"] = self._ratios[k].certificate
        return self._ratios[k]

    def prophet_bound(self, k: int) -> ProphetBound:
        """Return the upper bound against the prophet, and keep its certificate."""
        bound = prophet_bound(k)
        self.certificates[f"prophet-upper-{k:06d}"] = bound.certificate
        return bound

    def prophet_ratio(self, k: int) -> ProphetRatio:
        """Return the best ratio against the prophet, and keep its certificate."""
        ratio = prophet_ratio(k)
        self.certificates[f"prophet-ratio-{k:06d}"] = ratio.certificate
        return ratio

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
        self.certificates["two-unit-ratio"] = values.two_unit_ratio_certificate
        return values

    @cached_property
    def solutions(self) -> list[LpSolution]:
        """Seeded k-unit inputs with k ≤ 5, each solved and proved optimal."""
        generator = random.Random(f"{self.seed}/probabilities")
        units = [1 + n % 5 for n in range(self.count)]
        return [solve_lp(random_probabilities(generator, k), k) for k in units]
