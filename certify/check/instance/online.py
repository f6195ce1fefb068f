"""The expected reward of the best online policy, by backward induction in integers."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

from certify.arithmetic.enclosure import Enclosure
from certify.check.instance.parts import Offer, Part, Stage, States, common_denominator
from certify.progress import tracked

# Told each outcome's gain from each of its options, in each state; negative if it does not fit.
Watcher: TypeAlias = Callable[[Stage, Offer, list[list[Any]]], None]


def online_value(
    part: Part, states: States, unit: int | None, whole: Any = int, watch: Watcher | None = None
) -> Enclosure:
    """Return the value exactly, or with everything rounded down to multiples of 1/`unit`.

    Rounding loses less than one such multiple on a reward, and one on each query's mean. No later
    step enlarges an error, so twice the number of queries bounds them all. `whole` is the type of
    the integers.
    """
    scale = whole(unit or common_denominator(part.rewards, "the rewards"))
    later = [whole(0)] * states.counts[-1]
    for t in tracked(range(len(part.stages))[::-1], "backward induction"):
        stage, stays = part.stages[t], later[: states.counts[t]]
        sums = [stage.total * value for value in stays]
        for offer in stage.offers:
            gains = []
            for use, reward in offer.options:
                paid = scale * reward.numerator // reward.denominator
                pairs = zip(states.moves[use], stays, strict=False)
                gains.append([paid + later[to] - stay if to >= 0 else -1 for to, stay in pairs])
            if watch:
                watch(stage, offer, gains)
            best = gains[0] if len(gains) == 1 else map(max, *gains)
            weight = offer.weight
            sums = [
                s + weight * gain if gain > 0 else s for s, gain in zip(sums, best, strict=True)
            ]
        if unit:
            later = [total // stage.total for total in sums]
        else:
            later, scale = sums, scale * stage.total
    value = Fraction(int(later[0]), int(scale))
    return Enclosure(value, value + Fraction(2 * len(part.stages), unit) if unit else value)
