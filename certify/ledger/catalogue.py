"""Every claim: the paper's in its order, and then those that it does not have."""

import re
from collections.abc import Iterable

from certify.errors import InputError, nearest
from certify.ledger.claim import Claim
from certify.ledger.claims import (
    adaptive,
    against_prophet,
    best_fit,
    duals,
    explicit,
    growth_in_k,
    instances,
    optimum,
    poisson,
    primal,
    prophet_lemmas,
    ratios,
    routing,
    unit_density,
)

_KINDS = ("theorem", "proposition", "lemma", "claim", "example", "table", "algorithm")


def _position(entry: Claim) -> tuple[bool, int, int, str]:
    numbered = re.match(r"([a-z]+)-(\d+)", entry.id)
    kind, number = (_KINDS.index(numbered[1]), int(numbered[2])) if numbered else (len(_KINDS), 0)
    return not entry.in_paper, kind, number, entry.id


_MODULES = (
    adaptive,
    best_fit,
    duals,
    explicit,
    instances,
    against_prophet,
    growth_in_k,
    optimum,
    poisson,
    primal,
    prophet_lemmas,
    ratios,
    routing,
    unit_density,
)
_FOUND = [
    value for module in _MODULES for value in vars(module).values() if isinstance(value, Claim)
]
CLAIMS = {entry.id: entry for entry in sorted(_FOUND, key=_position)}


def selected(ids: str | Iterable[str] | None) -> list[Claim]:
    """Return the claims with these ids, or all of them."""
    given = [] if ids is None else [ids] if isinstance(ids, str) else list(ids)
    names = given or CLAIMS
    wanted = dict.fromkeys(re.sub(r"[\s_]+", "-", str(name).strip().lower()) for name in names)
    for name in wanted:
        if name not in CLAIMS:
            raise InputError(f"unknown claim {nearest(name, CLAIMS)} (--list shows them all)")
    return [CLAIMS[name] for name in wanted]
