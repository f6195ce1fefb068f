from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from certify import Enclosure, InputError, ProofError, check_certificate, tight_ratio
from certify.arithmetic import intervals
from certify.arithmetic.balls import ball, enclosure, precision, rational
from certify.arithmetic.intervals import Intervals
from certify.check.ratio import areas_arb, areas_mpmath, closed_form
from certify.check.ratio.certificate import RatioCertificate
from tests.reference import GAMMA

both_backends = pytest.mark.parametrize("backend", ["arb", "mpmath"])


def areas(steps, bits):
    with precision(bits):
        flows = areas_arb.outflows(map(rational, steps))
        return [enclosure(ball(step) - flow) for step, flow in zip(steps, flows, strict=True)]


def areas_without_truncation(steps):
    """The definition, by integrating w_{l-1} term by term at 400 bits."""
    result, w = [], []
    with precision(400):
        for step in map(ball, steps):
            weights = [(-step).exp()]
            for n in range(1, len(w)):
                weights.append(weights[-1] * step / n)
            flow = sum(value * step.gamma_lower(n + 1, regularized=1) for n, value in enumerate(w))
            result.append(enclosure(step - flow))
            moved = [
                sum(a * b for a, b in zip(weights, w[n:], strict=False)) for n in range(len(w))
            ]
            w = [arb(1), *moved]
    return result


def steps_of(k, breakpoints):
    return [end - start for start, end in pairwise([Fraction(0), *breakpoints, Fraction(k)])]


@st.composite
def partitions(draw):
    k = draw(st.sampled_from([1, 2, 3, 4, 5, 6, 7, 8, 20]))
    times = st.fractions(0, k, max_denominator=1000)
    return k, tuple(sorted(draw(st.lists(times, min_size=k - 1, max_size=k - 1))))


@given(partitions())
def test_every_partition_encloses_gamma(partition):
    k, breakpoints = partition
    found = areas(steps_of(k, breakpoints), 128)
    assert max(area.width for area in found) < Fraction(1, 10**30)
    lower, upper = 1 / (1 + max(a.upper for a in found)), 1 / (1 + min(a.lower for a in found))
    assert lower <= Fraction(GAMMA[k]) <= upper
    hair = Fraction(1, 10**20)
    for backend in ("arb", "mpmath"):
        honest = RatioCertificate(k, lower - hair, upper + hair, breakpoints)
        assert f"γ*_{k} lies in" in check_certificate(honest, backend)
        with pytest.raises(ProofError):
            check_certificate(replace(honest, lower=lower + hair), backend)
        with pytest.raises(ProofError):
            check_certificate(replace(honest, upper=upper - hair), backend)


@given(st.sampled_from([3, 8, 50]), st.randoms(use_true_random=False))
def test_partitions_near_the_optimum_enclose_gamma_tightly(k, random):
    times = tight_ratio(k).certificate.breakpoints
    shaken = [time + Fraction(random.randint(-1000, 1000), 10**9) for time in times]
    found = areas(steps_of(k, shaken), 128)
    bounds = Enclosure(1 / (1 + max(a.upper for a in found)), 1 / (1 + min(a.lower for a in found)))
    assert Fraction(GAMMA[k]) in bounds
    assert bounds.width < Fraction(1, 10**5)


STEPS = {
    "uneven": [Fraction(1 + (7 * i) % 11, 6) for i in range(70)],
    "short, so that weights are dropped": [Fraction(1, 40)] * 30,
    "long, so that levels are dropped": [Fraction(1), Fraction(9), Fraction(12), Fraction(1)],
}


@pytest.mark.parametrize("steps", STEPS.values(), ids=STEPS)
@pytest.mark.parametrize("cutoff_bits", [8, 20, 40])
def test_dropped_tails_are_accounted_for(monkeypatch, steps, cutoff_bits):
    """Drop far more than rounding could hide. The balls must still hold the true areas."""
    monkeypatch.setattr(areas_arb, "_CUTOFF_BITS", 200 - cutoff_bits)
    for ours, true in zip(areas(steps, 200), areas_without_truncation(steps), strict=True):
        assert ours.lower <= true.lower and true.upper <= ours.upper
        assert ours.width < Fraction(2**12, 2**cutoff_bits)


def test_the_second_opinion_accounts_for_dropped_weights(monkeypatch):
    class Coarse(Intervals):
        """Cuts the weights at 2^-8, while rounding and exp stay at 200 bits."""

        def __init__(self, _):
            super().__init__(200)
            self.bits, self.exp = 8, Intervals(200).exp

    steps = [Fraction(1, 40)] * 12 + [Fraction(1, 2)] * 8
    truth = iter(areas_without_truncation(steps))

    def compare(step_less_zero, outflow, _):
        ours, true = intervals.enclosure(step_less_zero - outflow), next(truth)
        assert ours.lower <= true.upper and true.lower <= ours.upper and ours.width < 1

    monkeypatch.setattr(areas_mpmath, "Intervals", Coarse)
    monkeypatch.setattr(areas_mpmath, "require_at_most", compare)
    areas_mpmath.prove_areas_between(steps, None, Fraction(0), 200)
    assert next(truth, None) is None


@both_backends
@pytest.mark.parametrize("k", [2, 8, 20])
def test_bounds_wrong_by_a_hair_are_refused(k, backend):
    honest = tight_ratio(k, 58).certificate
    assert check_certificate(honest, backend)
    hair = Fraction(1, 10**60)
    with pytest.raises(ProofError, match="1/lower"):
        check_certificate(
            replace(honest, lower=Fraction(GAMMA[k]) + hair, upper=Fraction(1)), backend
        )
    with pytest.raises(ProofError, match="1/upper"):
        check_certificate(
            replace(honest, lower=Fraction(0), upper=Fraction(GAMMA[k]) - hair), backend
        )


@both_backends
def test_one_unit_is_exactly_one_half(backend):
    half, hair = Fraction(1, 2), Fraction(1, 10**900)
    assert check_certificate(RatioCertificate(1, half, half, ()), backend)
    for value in (half - hair, half + hair):
        with pytest.raises(ProofError):
            check_certificate(RatioCertificate(1, value, value, ()), backend)


@both_backends
def test_a_first_area_may_meet_its_bound_exactly(backend):
    certificate = RatioCertificate(2, Fraction(3, 5), Fraction(2, 3), (Fraction(2, 3),))
    assert check_certificate(certificate, backend) == "γ*_2 lies in [0.6, 2/3]"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"k": 4}, "needs 3 breakpoints"),
        ({"breakpoints": (Fraction(2), Fraction(1))}, "not in order"),
        ({"breakpoints": (Fraction(-1), Fraction(1))}, "not in order"),
        ({"breakpoints": (Fraction(1), Fraction(4))}, "not in order"),
        ({"breakpoints": (Fraction(1), Fraction(2))}, "false that A_1"),
        ({"lower": Fraction(9, 10)}, "exceeds"),
        ({"lower": Fraction(-2), "upper": Fraction(-1)}, "not positive"),
        ({"lower": Fraction(0), "upper": Fraction(0)}, "not positive"),
        ({"lower": Fraction(1), "upper": Fraction(1)}, "false that"),
        ({"lower": Fraction(2), "upper": Fraction(3)}, "false that"),
    ],
)
def test_forgeries_are_refused_with_the_reason(change, reason):
    with pytest.raises(ProofError, match=reason):
        check_certificate(replace(tight_ratio(3).certificate, **change))


def test_floats_cannot_enter_a_check():
    with pytest.raises(InputError, match="Fractions"):
        check_certificate(replace(tight_ratio(2).certificate, lower=0.6))


@pytest.mark.parametrize("k", [2, 8, 50])
def test_the_closed_form_proves_signs_at_both_ends(k):
    gamma, hair = Fraction(GAMMA[k]), Fraction(1, 10**60)
    closed_form.prove_bracket(k, gamma - hair, gamma + hair)
    with pytest.raises(ProofError, match="at the lower bound"):
        closed_form.prove_bracket(k, gamma + hair, gamma + 2 * hair)
    with pytest.raises(ProofError, match="at the upper bound"):
        closed_form.prove_bracket(k, gamma - 2 * hair, gamma - hair)


def test_the_closed_form_handles_a_theta_that_never_reaches_the_last_level():
    with precision(200):
        excess, times = closed_form.final_excess(3, Fraction(1, 10))
    assert times[-1] > 3
    assert Fraction(-9, 10) in enclosure(excess)
    assert enclosure(excess).width < Fraction(1, 10**30)
