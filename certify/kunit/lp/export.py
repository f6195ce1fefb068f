"""The k-unit LP in the CPLEX LP format with rational coefficients, as QSopt_ex reads it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from certify.arithmetic.exact import whole_number
from certify.arithmetic.text import fraction_text
from certify.check.lp.certificate import MAX_ENTRIES


def _rows(p: Sequence[Fraction], k: int) -> Iterator[str]:
    levels = range(1, k + 1)
    for t, value in enumerate(p, 1):
        chance = fraction_text(value)
        flows = "".join(f"\n  - x_{level}_{t}" for level in levels)
        yield f"serve_{t}: {chance} theta{flows} <= 0"
        for level in levels:
            x, y = f"x_{level}_{t}", f"y_{level}_{t}"
            before, below = f"y_{level}_{t - 1}", f"y_{level - 1}_{t - 1}"
            terms = x
            if t > 1:
                terms += f"\n  + {chance} {before}" + (
                    f"\n  - {chance} {below}" if level > 1 else ""
                )
            yield f"room_{level}_{t}: {terms} <= {chance if level == 1 else 0}"
            if t < len(p):
                yield f"sum_{level}_{t}: {y} - {x}{f' - {before}' if t > 1 else ''} = 0"


def require_exportable(k: int, horizon: int) -> None:
    """Refuse an LP that is too large to write."""
    whole_number(k * horizon, "k·T of an exported LP", 1, MAX_ENTRIES)


def lp_file(p: Sequence[Fraction], k: int) -> str:
    """Return the LP. The running sums y_{l,t} of x keep it sparse."""
    require_exportable(k, len(p))
    rows = "".join(f" {row}\n" for row in _rows(p, k))
    # θ <= 1 follows from the rest unless every p_t is 0.
    return f"Problem\n ocrs\nMaximize\n ratio: theta\nSubject To\n{rows}Bounds\n theta <= 1\nEnd\n"
