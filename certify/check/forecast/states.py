"""The capacities that a forecast's dynamic program can leave."""

from typing import TYPE_CHECKING, NamedTuple

from certify.check.instance.parts import MAX_STATES, MAX_WORDS, OutOfReachError, Part, Use

if TYPE_CHECKING:
    from certify.check.instance.tables import Row


class Move(NamedTuple):
    """Where a use leads from each state. In the `blocked` states it does not fit, and stays."""

    to: "Row"
    blocked: "Row"


class StateGraph:
    """The `rooms` that so many services can leave, in steps. The first is the start.

    At least `least` states are listed if there are so many. `is_cut` says whether any is left out.
    """

    def __init__(self, part: Part, uses: list[Use], services: int, least: int, most: int) -> None:
        import numpy as np

        rooms, ends, self.is_cut = [part.capacities], [1], False
        numbers, moves = {rooms[0]: 0}, {use: list[int]() for use in uses}
        words = sum(1 + room.bit_length() // 64 for room in rooms[0])
        most = min(most, MAX_STATES, MAX_WORDS // words)
        for i, state in enumerate(rooms):
            ends += [len(rooms)] * (i == ends[-1])
            grows = len(ends) <= services or i < least
            for j, size in uses:
                left = (*state[:j], state[j] - size, *state[j + 1 :])
                if left[j] >= 0 and left not in numbers and grows:
                    numbers[left] = len(rooms)
                    rooms.append(left)
                self.is_cut |= left[j] >= 0 and left not in numbers
                moves[j, size].append(numbers.get(left, -1))
            if len(rooms) > most:
                raise OutOfReachError(f"the dynamic program is past the limit of {most:,} states")
        self.rooms, self.moves = rooms, dict[Use, Move]()
        for use, listed in moves.items():
            to = np.array(listed)
            blocked = np.flatnonzero(to < 0)
            to[blocked] = blocked
            self.moves[use] = Move(to, blocked)
