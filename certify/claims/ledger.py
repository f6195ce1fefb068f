"""Every claim in the paper's order, and running some or all of them."""

import re
from collections.abc import Callable, Iterable

from certify.arithmetic.errors import InputError, nearest
from certify.arithmetic.exact import whole_number
from certify.claims import (
    adaptive,
    best_fit,
    duals,
    explicit,
    instances,
    primal,
    ratios,
    unit_density,
)
from certify.claims.model import Claim
from certify.claims.report import Ledger
from certify.claims.run import Run

_KINDS = ("theorem", "proposition", "lemma", "claim", "example", "table", "algorithm")


def _position(entry: Claim) -> tuple[int, int, str]:
    match = re.match(r"([a-z]+)-(\d+)", entry.id)
    return (
        (_KINDS.index(match[1]), int(match[2]), entry.id) if match else (len(_KINDS), 0, entry.id)
    )


_MODULES = (adaptive, best_fit, duals, explicit, instances, primal, ratios, unit_density)
_FOUND = [
    value for module in _MODULES for value in vars(module).values() if isinstance(value, Claim)
]
CLAIMS = {entry.id: entry for entry in sorted(_FOUND, key=_position)}


def selected(ids: str | Iterable[str] | None) -> list[Claim]:
    """Return the claims with these ids, or all of them."""
    names = [ids] if isinstance(ids, str) else ids or CLAIMS
    wanted = dict.fromkeys(re.sub(r"[\s_]+", "-", str(name).strip().lower()) for name in names)
    for name in wanted:
        if name not in CLAIMS:
            raise InputError(f"unknown claim {nearest(name, CLAIMS)} (--list shows them all)")
    return [CLAIMS[name] for name in wanted]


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
