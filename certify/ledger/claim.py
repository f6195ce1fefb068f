"""A claim with its argument, as it is declared, and the verdict that a run gives it."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from certify.coq.theorems import CoqTheorem
from certify.ledger.principles import Principle
from certify.ledger.run import Run
from certify.output.blocks import Block, Table
from certify.output.result import Result
from derivations.notation import sentence_text
from derivations.obligations.language import Obligation

Status: TypeAlias = Literal["proved", "checked", "erratum", "failed"]
Basis: TypeAlias = Literal["certificate", "argument", "instances"]

# A computation returns what it found in a sentence, or raises. A string is another entry's id.
Support: TypeAlias = Obligation | Principle | str | Callable[[Run], str]


class Step(NamedTuple):
    """One sentence of an argument, and what supports it."""

    sentence: str
    supports: tuple[Support, ...]


def step(sentence: str, *supports: Support) -> Step:
    """Return a step. One with no support only fixes notation, or joins the steps before it."""
    return Step(sentence, supports)


@dataclass(frozen=True)
class Note:
    """A flaw in how a statement or its proof is printed. It never changes a status.

    Attributes:
        kind: typo, rounding, assumption or gap.
        witness: A concrete case, computed in this run, that shows the flaw.
        correction: What to print instead.
    """

    kind: Literal["typo", "rounding", "assumption", "gap"]
    witness: str
    correction: str


@dataclass(frozen=True)
class Erratum:
    """Why a statement is false however it is read.

    Attributes:
        conclusion_stands: Whether the paper's conclusion survives.
        witness: A concrete case, computed in this run, that refutes the statement.
        correction: What is true instead.
    """

    conclusion_stands: bool
    witness: str
    correction: str


@dataclass(frozen=True)
class Claim:
    """A statement as a careful reader takes it, with its place in the paper and its argument."""

    id: str
    place: str
    sentence: str
    scope: str
    steps: Sequence[Step] = field(repr=False)
    basis: Basis = "argument"
    notes: Sequence[Callable[[Run], Note]] = ()
    erratum: Callable[[Run], Erratum] | None = None
    figure: Literal["ratios", "duality", "invariant"] | None = None
    in_paper: bool = True

    @property
    def statement(self) -> str:
        """The statement as plain text."""
        return sentence_text(self.sentence)


@dataclass(frozen=True)
class ShownObligation:
    """An obligation as it is printed.

    Attributes:
        name: Its name, which its certificate and its SMT-LIB file have too.
        text: Its lines under the headings `where`, `given` and `then`.
        latex: The same in LaTeX.
        cases: The cases of its certificate, or None if it was not proved.
    """

    name: str
    text: Mapping[str, Sequence[str]]
    latex: Mapping[str, Sequence[str]]
    cases: int | None


@dataclass(frozen=True)
class ShownStep:
    """A step of an argument as it is printed.

    Attributes:
        sentence: In plain text.
        latex: The same, with LaTeX between dollar signs.
        rests_on: The entries and principles that it uses.
        obligations: Each `ShownObligation` that the machine checks for it.
        computed: What each of its computations found.
        failure: Why it was not established, or None.
    """

    sentence: str
    latex: str
    rests_on: tuple[str, ...]
    obligations: tuple[ShownObligation, ...]
    computed: tuple[str, ...]
    failure: str | None


@dataclass(frozen=True)
class Verdict(Result):
    """One entry of the ledger, with the status that this run computed.

    Attributes:
        id: Its name, such as theorem-1.
        place: Where the paper has it.
        statement: The claim in plain text.
        status: proved, checked, erratum or failed.
        scope: The inputs that the status covers.
        evidence: What the machine found.
        erratum: An `Erratum` if that is the status, and otherwise None.
        basis: certificate, argument or instances.
        rests_on: The ids of the entries, and the names of the principles, that it uses.
        notes: Each `Note` on how it is printed.
        steps: Each `ShownStep` of its argument.
        latex: The statement, with LaTeX between dollar signs.
        in_paper: False for a result that the paper does not have.
        formal: The `CoqTheorem` that covers it, or None.
    """

    id: str
    place: str
    statement: str
    status: Status
    scope: str
    evidence: str
    erratum: Erratum | None
    basis: Basis
    rests_on: tuple[str, ...]
    notes: tuple[Note, ...]
    steps: tuple[ShownStep, ...] = field(repr=False)
    latex: str = field(repr=False)
    in_paper: bool = True
    formal: CoqTheorem | None = None

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("Status", self.status), ("Claim", self.statement), *details(self)]
        return [(self.id, self.place), *rows]

    def _blocks(self) -> list[Block]:
        header, *rows = self._rows()
        return [Table(header, rows, labels=2)]

    def to_json(self) -> dict[str, Any]:
        return dict(json.loads(json.dumps(asdict(self))))


def flaws(verdict: Verdict) -> Iterator[tuple[str, str]]:
    """Yield the headed paragraphs of an entry's erratum and notes."""
    if verdict.erratum:
        yield from (
            ("Witness", verdict.erratum.witness),
            ("Correction", verdict.erratum.correction),
        )
    for note in verdict.notes:
        yield from (
            ("Note", f"{note.kind.capitalize()}. {note.witness}"),
            ("Correction", note.correction),
        )


def details(verdict: Verdict) -> list[tuple[str, str]]:
    """Return the headed paragraphs of one entry, after its statement."""
    rests_on = [("Rests on", ", ".join(verdict.rests_on) + ".")] if verdict.rests_on else []
    rows = [("Scope", verdict.scope), *rests_on, ("Evidence", verdict.evidence)]
    if theorem := verdict.formal:
        advice = "; --formal runs it" if theorem.status == "not run" else ""
        rows.append(("In Coq", f"{theorem.name} ({theorem.status}{advice}). {theorem.statement}"))
    return [*rows, *flaws(verdict)]
