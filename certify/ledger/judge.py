"""Giving claims their verdicts. An entry is proved only if all that it rests on is, in this run."""

from collections.abc import Mapping, Sequence

from certify.arithmetic.text import counted
from certify.coq.theorems import CoqTheorem
from certify.errors import CertifyError, ProofError
from certify.ledger.claim import Claim, ShownObligation, ShownStep, Status, Step, Verdict
from certify.ledger.principles import Principle
from certify.ledger.run import Run
from derivations import IdentityError
from derivations.notation import sentence_latex, sentence_text
from derivations.obligations.language import Obligation


def _evidence(steps: list[ShownStep]) -> str:
    cases = {o.name: o.cases or 0 for step in steps for o in step.obligations}
    found = [sentence for step in steps for sentence in step.computed]
    if cases:
        total = counted(sum(cases.values()), "case")
        found.insert(0, f"The checker passed {counted(len(cases), 'obligation')}, in {total}.")
    return " ".join(found) or "It follows from the entries that it rests on."


class Judge:
    """Judges claims, each once. `verdicts` has every entry after those that it rests on."""

    def __init__(
        self, claims: Mapping[str, Claim], run: Run, in_coq: Sequence[CoqTheorem] = ()
    ) -> None:
        self._claims, self._run = claims, run
        self._in_coq = {name: theorem for theorem in in_coq for name in theorem.covers}
        self._under_way: set[str] = set()
        self.verdicts: dict[str, Verdict] = {}
        self.principles: dict[str, str] = {}

    def _cite(self, name: str) -> None:
        if name in self._under_way:
            raise ProofError(f"it rests on {name}, which rests on it")
        status = self.verdict(name).status
        if status not in ("proved", "checked"):
            raise ProofError(f"it rests on {name}, which has the status {status}")

    def _step(self, step: Step) -> ShownStep:
        names, obligations, computed, failure = [], [], [], None
        for support in step.supports:
            cases, label = None, ""
            try:
                if isinstance(support, Principle):
                    names.append(support.name)
                    self.principles[support.name] = support.statement
                elif isinstance(support, str):
                    names.append(support)
                    self._cite(support)
                elif isinstance(support, Obligation):
                    label = f"the obligation {support.name} failed: "
                    cases = len(self._run.proof(support).cases)
                else:
                    computed.append(support(self._run))
            except (CertifyError, IdentityError) as error:
                failure = failure or f"{label}{error}"
            if isinstance(support, Obligation):
                text, latex = support.written(latex=False), support.written(latex=True)
                obligations.append(ShownObligation(support.name, text, latex, cases))
        words = sentence_text(step.sentence), sentence_latex(step.sentence)
        return ShownStep(*words, tuple(names), tuple(obligations), tuple(computed), failure)

    def _judged(self, claim: Claim) -> Verdict:
        steps = [self._step(step) for step in claim.steps]
        rests_on = tuple(dict.fromkeys(name for step in steps for name in step.rests_on))
        failures = [f"Step {n}: {s.failure}." for n, s in enumerate(steps, 1) if s.failure]
        notes, erratum = [], None
        try:
            notes = [note(self._run) for note in claim.notes]
            erratum = claim.erratum(self._run) if claim.erratum and not failures else None
        except (CertifyError, IdentityError) as error:
            failures.append(f"A witness was not confirmed: {error}.")
        status: Status
        if failures:
            status = "failed"
        elif erratum:
            status = "erratum"
        else:
            cited = {self.verdicts[name].status for name in rests_on if name in self.verdicts}
            status = "checked" if claim.basis == "instances" or "checked" in cited else "proved"
        return Verdict(
            claim.id,
            claim.place,
            claim.statement,
            status,
            claim.scope,
            failures[0] if failures else _evidence(steps),
            erratum,
            claim.basis,
            rests_on,
            tuple(notes),
            tuple(steps),
            sentence_latex(claim.sentence),
            claim.in_paper,
            self._in_coq.get(claim.id),
        )

    def verdict(self, name: str) -> Verdict:
        """Judge a claim. Whatever cannot be established, undecided included, has failed."""
        if name not in self.verdicts:
            self._under_way.add(name)
            self.verdicts[name] = self._judged(self._claims[name])
            self._under_way.remove(name)
        return self.verdicts[name]
