import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import pairwise

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from certify import Enclosure, InputError, ProofError, check_certificate, tight_ratio
from certify.arithmetic.balls import ball, enclosure, precision
from certify.check.ratio import areas_arb, areas_python
from certify.check.ratio.certificate import RatioCertificate
from certify.kunit.ratio import recursion
from tests.reference import GAMMA

both_backends = pytest.mark.parametrize("backend", ["arb", "mpmath"])


def areas(steps, bits, engine=areas_arb):
    unit = Fraction(1, 2**bits)
    return [Enclosure(low * unit, high * unit) for low, high in engine.areas(steps, bits)]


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


def uneven(seed, count):
    generator = random.Random(seed)
    lengths = [0, 0, Fraction(1, 10**30), Fraction(1, 40), 1, 1, 1, 2, 3]
    return [generator.choice(lengths) * Fraction(generator.randint(1, 13), 7) for _ in range(count)]


STEPS = {
    **{f"uneven {seed}": uneven(seed, 90) for seed in range(3)},
    "all zero, then one very long": [Fraction(0)] * 70 + [Fraction(71)],
    "short, so that weights are dropped": [Fraction(1, 40)] * 60,
    "long, so that levels are dropped": [
        *uneven(3, 40),
        Fraction(900),
        *uneven(4, 30),
        Fraction(45),
    ],
}


@cache
def truth(name):
    return areas_without_truncation(STEPS[name])


def encloses(ours, true):
    return all(a.lower <= b.upper and b.lower <= a.upper for a, b in zip(ours, true, strict=True))


@pytest.mark.parametrize("name", STEPS)
@pytest.mark.parametrize("engine", [areas_arb, areas_python])
@pytest.mark.parametrize("bits", [6, 12, 24, 100])
def test_the_areas_against_the_plain_recurrence(name, engine, bits):
    ours = areas(STEPS[name], bits, engine)
    assert encloses(ours, truth(name))
    assert bits < 24 or max(area.width for area in ours) < Fraction(2**22, 2**bits)


@pytest.mark.parametrize("name", STEPS)
@pytest.mark.parametrize("cutoff_bits", [8, 20, 40])
def test_dropped_weights_are_accounted_for(monkeypatch, name, cutoff_bits):
    """Drop far more than rounding could hide. The bounds must still hold the true areas."""
    monkeypatch.setattr(areas_arb, "_CUTOFF", 2 ** (200 - cutoff_bits))
    assert encloses(areas(STEPS[name], 200), truth(name))


def test_the_weight_that_a_block_drops_is_accounted_for(monkeypatch):
    """Only the blocks lose weight here, so the single steps' error terms cannot hide it."""
    honest, bits = areas_arb._poisson_weights, 200

    def short_for_blocks(low, high, bits):
        return honest(low, high, bits)[: 12 if low > 2**bits else None]

    monkeypatch.setattr(areas_arb, "_poisson_weights", short_for_blocks)
    steps = [Fraction(9, 10)] * 80
    ours = areas(steps, bits)
    assert encloses(ours, areas_without_truncation(steps)) and ours[-1].width > 1e-3


def test_rounding_a_product_down_is_accounted_for(monkeypatch):
    """With weights that sum to exactly 1, it is the only loss."""
    monkeypatch.setattr(areas_arb, "_poisson_weights", lambda *_: [11, 5])
    engine = areas_arb._Sums(2, bits=4)
    engine.top = 7
    moved, _ = engine.moved(engine._packed([3, 7]), 2, 0, 0)
    assert 0 < Fraction(7 * 11 + 3 * 5, 16) - int(moved >> engine.slot) <= engine.deficit


@pytest.mark.parametrize("engine", [areas_arb, areas_python])
@pytest.mark.parametrize("mean", ["0", "1/1000", "1", "17/3", "70", "1000"])
def test_poisson_weights_are_lower_bounds_that_miss_little(engine, mean):
    weights, mean = engine.poisson_weights(Fraction(mean), 60), Fraction(mean)
    with precision(300):
        mass = (-ball(mean)).exp() * 2**60
        for n, weight in enumerate(weights, 1):
            assert weight <= mass
            mass *= ball(mean) / n
    assert sum(weights) > 2**60 - 2**12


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
    recursion.prove_bracket(k, gamma - hair, gamma + hair)
    with pytest.raises(ProofError, match="at the lower bound"):
        recursion.prove_bracket(k, gamma + hair, gamma + 2 * hair)
    with pytest.raises(ProofError, match="at the upper bound"):
        recursion.prove_bracket(k, gamma - 2 * hair, gamma - hair)


def test_the_closed_form_handles_a_theta_that_never_reaches_the_last_level():
    with precision(200):
        excess, times = recursion.final_excess(3, Fraction(1, 10))
    assert times[-1] > 3
    assert Fraction(-9, 10) in enclosure(excess)
    assert enclosure(excess).width < Fraction(1, 10**30)
