"""The theorems of the Coq library: what each says, and the entries that it covers."""

from dataclasses import dataclass, replace

from certify.coq.audit import assumptions
from certify.coq.library import Library
from certify.errors import ProofError
from certify.progress import tracked


@dataclass(frozen=True)
class CoqTheorem:
    """A theorem of the Coq library's Main.v.

    Attributes:
        name: Its name in Coq. Without `_holds`, that of its statement in Statements.v.
        statement: What it says, in words.
        covers: The ids of the entries whose conclusion it gives.
        checked: Whether Coq accepted it in this run, as stated and with standard assumptions alone.
        assumptions: The full names of those assumptions, or None if it was not checked.
        failure: Why this run did not accept it, or None.
    """

    name: str
    statement: str
    covers: tuple[str, ...]
    checked: bool = False
    assumptions: tuple[str, ...] | None = None
    failure: str | None = None

    @property
    def status(self) -> str:
        """One of checked, failed and not run."""
        return "checked" if self.checked else "failed" if self.failure else "not run"


THEOREMS = (
    CoqTheorem(
        "theorem_1_holds",
        "For each k and θ there is one policy that, on every input, achieves θ unless no policy "
        "does. It learns each probability as it comes.",
        ("theorem-1",),
    ),
    CoqTheorem(
        "theorem_2_holds",
        "For 0 < θ < 1, Definition 3's ODE has a solution. One policy achieves θ on every input if "
        "y_k(k) ≤ 1 − θ, and otherwise some input defeats every policy.",
        ("theorem-2",),
    ),
    CoqTheorem(
        "table_1_holds",
        "The values of γ*_k for k ≤ 8 hold to ten decimals. The other rows are not covered.",
        ("table-1",),
    ),
    CoqTheorem("every_k_holds", "For every k, γ*_k ≥ 1 − 1/√(2k).", ("every-k",)),
    CoqTheorem(
        "never_falls_holds",
        "Whatever k units can achieve on every input, k + 1 can.",
        ("never-falls", "increasing-in-k"),
    ),
    CoqTheorem(
        "theorem_3_holds",
        "One policy achieves 1/(3 + e^(−2)) on every knapsack input.",
        ("theorem-3",),
    ),
    CoqTheorem(
        "theorem_4_holds",
        "For each larger share, some knapsack input defeats every policy.",
        ("theorem-4",),
    ),
    CoqTheorem(
        "unit_density_holds",
        "When rewards equal sizes, one policy earns 0.3557 of the LP's value on every input.",
        ("unit-density",),
    ),
    CoqTheorem(
        "unit_density_upper_holds",
        "When rewards equal sizes, no policy guarantees a share above (e − 1)/(2e − 1).",
        ("unit-density-upper",),
    ),
    CoqTheorem(
        "prophet_inequalities_holds",
        "The guarantees for k units and for a knapsack hold against the prophet, at any load.",
        (),
    ),
    CoqTheorem(
        "two_units_holds",
        "With two units, a policy can guarantee 0.6269012812 of the prophet's reward, and none can "
        "guarantee 0.6269012813.",
        ("two-units", "proposition-1"),
    ),
    CoqTheorem(
        "k_units_holds",
        "With k units, a policy can guarantee a share of the prophet's reward exactly when no "
        "k − 1 Poisson streams give a lower ratio.",
        ("k-units", "prophet-upper"),
    ),
    CoqTheorem(
        "prophet_table_holds",
        "The best ratios against the prophet for k ≤ 8 hold to ten decimals.",
        (),
    ),
)


@dataclass(frozen=True)
class FormalAudit:
    """What Coq found.

    Attributes:
        coq: Its version.
        checked: Whether it accepted every theorem.
        theorems: Each `CoqTheorem`.
    """

    coq: str
    checked: bool
    theorems: tuple[CoqTheorem, ...]


def audited(library: Library, theorem: CoqTheorem) -> CoqTheorem:
    """Return the theorem with Coq's verdict on its statement and its assumptions."""
    term = f"Ocrs.Main.{theorem.name} : Ocrs.Statements.{theorem.name.removesuffix('_holds')}"
    try:
        return replace(theorem, checked=True, assumptions=assumptions(library, "Main", term))
    except ProofError as error:
        return replace(theorem, failure=str(error))


def audit(library: Library) -> FormalAudit:
    """Build the library and audit every theorem. If the build fails, so do they all."""
    try:
        library.build()
    except ProofError as error:
        found = tuple(replace(theorem, failure=str(error)) for theorem in THEOREMS)
    else:
        found = tuple(audited(library, t) for t in tracked(THEOREMS, "auditing Coq's theorems"))
    return FormalAudit(library.version, all(theorem.checked for theorem in found), found)
