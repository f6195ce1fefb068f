"""The door to HiGHS."""

import gc

import highspy

from certify.highs import LinearProgram


def test_a_solver_is_freed_without_the_collector():
    program = LinearProgram([1.0])
    program.add({0: 1.0}, 0.5)
    gc.collect()
    gc.disable()
    try:
        assert next(program.guesses()).values == [0.5]
        assert not any(type(thing) is highspy.Highs for thing in gc.get_objects())
    finally:
        gc.enable()
