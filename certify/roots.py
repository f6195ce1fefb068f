"""Root estimates in Arb midpoints. They prove nothing; callers check what they use."""

from collections.abc import Callable

from flint import arb, ctx


def newton(
    function: Callable[[arb], tuple[arb, arb]], start: arb, low: arb, high: arb | None = None
) -> arb:
    """Estimate the root above `low` of an increasing `function`, which returns (value, slope).

    It stops where rounding hides the sign of the value. A step out of the bracket is bisected.
    """
    point, low = start.mid(), low.mid()
    for _ in range(2 * ctx.prec):
        value, slope = function(point)
        if value > 0:
            high = point
        elif value < 0:
            low = point
        else:
            break
        step = (point - value.mid() / slope.mid()).mid()
        if step == point:
            break
        ceiling = 2 * point - low + 2 if high is None else high
        point = step if low < step < ceiling else ((low + ceiling) / 2).mid()
    return point
