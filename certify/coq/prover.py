"""The back end that has Coq prove certificates."""

from dataclasses import replace

from certify.check.certificate import Certificate
from certify.check.kinds import check_certificate
from certify.coq.audit import assumptions
from certify.coq.certificates import Checker, as_goal, opening
from certify.coq.library import Library
from certify.errors import ProofError
from certify.progress import working


class Prover:
    """Proves certificates in Coq. The first of each kind builds and audits its checker."""

    def __init__(self) -> None:
        self._library, self._audited = Library(), set[Checker]()

    def _prepare(self, checker: Checker) -> None:
        if checker not in self._audited:
            self._library.build(f"{checker.module}.v")
            assumptions(self._library, checker.module, f"Ocrs.{checker.module}.{checker.soundness}")
            self._audited.add(checker)

    def prove(self, certificate: Certificate) -> str:
        """Return the statement in words if Coq accepts it, or raise."""
        goal, doubt = as_goal(certificate), ""
        try:
            check_certificate(certificate)
        except ProofError as error:  # Coq still decides, but more bits would be wasted
            goal, doubt = replace(goal, bits=goal.bits[:1]), f"; by Arb, {error}"
        self._prepare(goal.checker)
        try:
            with working("checking in Coq"):
                self._library.run(opening(goal.checker) + goal.theorem("certified"))
        except ProofError as error:
            if '"true = true"' not in str(error):
                raise ProofError(f"Coq did not finish: {error}") from None
            raise ProofError(f"Coq's checker refused it at {goal.bits[-1]:,} bits{doubt}") from None
        return goal.certificate._statement()
