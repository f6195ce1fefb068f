"""Textbook facts that the arguments use without proof. None of them mentions the paper."""

from typing import NamedTuple


class Principle(NamedTuple):
    """A fact that a reader is asked to accept."""

    name: str
    statement: str


INDUCTION = Principle(
    "induction", "What holds at the start, and is kept by every step, holds throughout."
)
EXPECTATION = Principle(
    "linearity of expectation",
    "Means add, and the mean of a quantity is the average of its means over the cases of an "
    "independent draw.",
)
TAIL_FORMULA = Principle(
    "tail formula", "If X ≥ 0, then E[X] is the integral of P(X > s) over s ≥ 0."
)
EXPONENTIAL = Principle("the exponential", "e^x is positive and increasing, and e^x ≥ 1 + x.")
CHORD = Principle("convexity of e^x", "Between two points, e^x lies under its chord.")
CONVEXITY = Principle(
    "convexity in a parameter",
    "A minimum of concave functions is concave, and its reciprocal is convex where it is positive. "
    "If g(a, x) is convex in a for each x, so is its integral over a fixed range of x. Outside two "
    "points, a convex function lies above the line through its values there.",
)
TANGENTS = Principle(
    "convex functions",
    "A function whose slope never falls is convex. A convex function lies above its tangents and "
    "under its chords, and its mean is at least its value at the mean (Jensen's inequality).",
)
TAYLOR = Principle("Taylor's theorem", "For x ≥ 0, e^(−x) ≤ 1 − x + x²/2.")
FINITE_SUMS = Principle(
    "finite sums", "Their terms may be added in any order, and differences in a row telescope."
)
AVERAGES = Principle(
    "averages", "The average of a function over an interval lies between its bounds there."
)
INTERMEDIATE_VALUES = Principle(
    "intermediate value theorem",
    "A continuous function takes every value between two of its values.",
)
LIMITS = Principle(
    "limits",
    "Weak inequalities pass to a limit. A strict inequality between continuous functions holds "
    "nearby too.",
)
POISSON_LIMIT = Principle(
    "Poisson limit",
    "The number of successes in n trials of chance λ/n tends to a Poisson(λ) number, with its "
    "mean. In particular (1 − λ/n)^n → e^(−λ).",
)
EULER = Principle(
    "Euler's method",
    "If f is L-Lipschitz, then u′ = f(u) has one solution from each start, and Euler's method "
    "converges to it as the longest step h tends to 0. If |f| ≤ 1 along the solution, the error at "
    "time t is at most h·(e^(Lt) − 1)/2.",
)
COMPARISON = Principle(
    "comparison of ODEs",
    "Let u′ = g(t, u), with g Lipschitz in u. If v starts no higher, has v′ ≤ g(t, v) piece by "
    "piece and jumps only down, then v ≤ u. The same holds with every inequality reversed.",
)
BACKWARD_INDUCTION = Principle(
    "backward induction",
    "Over finitely many independent draws, no policy earns more than the one that always takes the "
    "action of largest reward plus value to come.",
)


COUPLING = Principle(
    "coupling",
    "A coin of chance h and a Poisson(h) number can be drawn together so that they differ with a "
    "chance of at most h².",
)
DRIFT = Principle(
    "optional stopping",
    "Take a bounded function of time and of a Poisson process's count, with a bounded slope in "
    "time. Up to a bounded stopping time, its mean changes by the mean integral of its drift. The "
    "drift is that slope plus the change at a jump.",
)
MONOTONE_CONVERGENCE = Principle(
    "monotone convergence", "If 0 ≤ X_n rises to X, then E[X_n] tends to E[X]."
)
