"""Running the ledger of the paper's claims, from their ids to the report."""

from collections.abc import Callable, Iterable

from certify.arithmetic.exact import whole_number
from certify.coq.library import Library
from certify.coq.theorems import THEOREMS, audit
from certify.ledger.catalogue import CLAIMS, selected
from certify.ledger.judge import Judge
from certify.ledger.report import Ledger
from certify.ledger.run import Run


def verify(
    claims: str | Iterable[str] | None = None,
    *,
    seed: int = 0,
    thorough: bool = False,
    formal: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Ledger:
    """Prove or check the paper's statements, and return a verdict on each.

    Args:
        claims: Ids such as "theorem-1". By default, all. What they rest on is judged too.
        seed: Picks the instances of the entries that are only checked.
        thorough: Whether to take ten times those instances, and larger k.
        formal: Whether to build the Coq library too, and audit all its theorems. It needs Coq.
        progress: Called with the entries that are done and their total.

    Returns:
        A `Ledger`.

    >>> verify("two-thirds").claims[0].status
    'proved'
    """
    entries, run = selected(claims), Run(whole_number(seed, "the seed", 0, 2**128), thorough)
    in_coq = audit(Library()) if formal else None
    judge, verdicts = Judge(CLAIMS, run, in_coq.theorems if in_coq else THEOREMS), []
    for done, entry in enumerate(entries):
        if progress:
            progress(done, len(entries))
        verdicts.append(judge.verdict(entry.id))
    asked = {entry.id for entry in entries}
    supporting = [verdict for name, verdict in judge.verdicts.items() if name not in asked]
    return Ledger(
        tuple(verdicts),
        run.seed,
        thorough,
        run.certificates,
        tuple(reversed(supporting)),
        judge.principles,
        run.statements,
        in_coq,
    )
