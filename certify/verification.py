"""Running the ledger of the paper's claims, from their ids to the report."""

from collections.abc import Callable, Iterable

from certify.arithmetic.exact import whole_number
from certify.claims.ledger import selected
from certify.claims.run import Run
from certify.reports.ledger import Ledger


def verify(
    claims: str | Iterable[str] | None = None,
    *,
    seed: int = 0,
    thorough: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Ledger:
    """Check the paper's statements, all of them by default, and return a verdict on each.

    `thorough` takes ten times the random instances, and larger k.

    >>> verify("two-thirds").claims[0].status
    'proved'
    """
    entries, run = selected(claims), Run(whole_number(seed, "the seed", 0, 2**128), thorough)
    verdicts = []
    for done, entry in enumerate(entries):
        if progress:
            progress(done, len(entries))
        verdicts.append(entry.judge(run))
    return Ledger(tuple(verdicts), run.seed, thorough, run.certificates)
