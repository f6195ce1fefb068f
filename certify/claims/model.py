"""A claim, what its check finds, and the verdict."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from certify.arithmetic.errors import CertifyError
from certify.claims.run import Run
from derivations import IdentityError

Status: TypeAlias = Literal["proved", "checked", "erratum", "failed"]
Relation: TypeAlias = Callable[[Any, Any], bool]


@dataclass(frozen=True)
class Erratum:
    """What is amiss as printed. After a slip, the paper's conclusion still stands."""

    conclusion_stands: bool
    witness: str
    correction: str


@dataclass(frozen=True)
class Finding:
    """What a check returns when it gets to its end. Any failure on the way raises."""

    status: Status
    scope: str
    evidence: str
    erratum: Erratum | None = None


def slip(scope: str, evidence: str, *, witness: str, correction: str) -> Finding:
    """Return an erratum that leaves the conclusion standing."""
    return Finding("erratum", scope, evidence, Erratum(True, witness, correction))


def amended(scope: str, evidence: str, *, witness: str, correction: str) -> Finding:
    """Return an erratum that changes the conclusion."""
    return Finding("erratum", scope, evidence, Erratum(False, witness, correction))


@dataclass(frozen=True)
class Verdict:
    """One entry of the ledger, with the status that this run computed."""

    id: str
    place: str
    statement: str
    status: Status
    scope: str
    evidence: str
    erratum: Erratum | None


@dataclass(frozen=True)
class Claim:
    """A statement of the paper in other words, with its place there and its check."""

    id: str
    place: str
    statement: str
    check: Callable[..., Finding] = field(repr=False)

    def judge(self, run: Run, **variant: Any) -> Verdict:
        """Run the check. Whatever it cannot establish, undecided included, has failed."""
        try:
            finding = self.check(run, **variant)
        except (CertifyError, IdentityError) as error:
            finding = Finding("failed", "The check did not finish.", str(error))
        return Verdict(self.id, self.place, self.statement, **vars(finding))


def claim(id: str, place: str, statement: str) -> Callable[[Callable[..., Finding]], Claim]:
    """Make a check into a claim."""
    return lambda check: Claim(id, place, statement, check)
