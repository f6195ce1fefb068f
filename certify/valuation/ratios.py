"""The online value as a share of the LP's and of the prophet's."""

from collections.abc import Mapping

from certify.arithmetic.enclosure import Enclosure
from certify.check.instance.value import RATIOS, quotient


def with_ratios(
    proved: Mapping[str, Enclosure], reasons: Mapping[str, str]
) -> tuple[dict[str, Enclosure], dict[str, str]]:
    """Add each ratio to the proved values, or its reason to those for the missing ones."""
    values, missing = dict(proved), dict(reasons)
    for key, benchmark in RATIOS.items():
        if absent := [name for name in ("online", benchmark) if name not in proved]:
            missing[key] = f"the {absent[0]} value is out of reach"
        elif not proved[benchmark].lower:
            missing[key] = f"the {benchmark} value is not known to be above 0"
        else:
            values[key] = quotient(proved["online"], proved[benchmark])
    return values, missing
