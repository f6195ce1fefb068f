"""With its search corrupted, each public function fails or is still right."""

from dataclasses import replace
from fractions import Fraction
from functools import wraps

import pytest

import certify
from certify import ProofError
from certify.check.instance.relaxation import LpWitness
from certify.check.kinds import KINDS
from certify.knapsack import constants_search
from certify.knapsack.constants import two_unit_prophet_certificate
from certify.kunit.lp import solve
from certify.kunit.prophet import search as prophet_times
from certify.kunit.prophet import upper_bound
from certify.kunit.ratio import search as ratio_search
from certify.ledger import run
from certify.policies import forecast_builder, lp_search
from certify.policies.bid_price import band_search
from certify.policies.bid_price import policy as bid_price
from certify.valuation import forecast_values, prophet_search
from tests import brute_force
from tests import forecast_inputs as reference
from tests.policies.test_bands import log, narrow

CORRUPTED = set()  # the formats and versions that have a test here
SEATS = certify.read_instance(certify.example_path("seats"))
MINGLED = [
    {"query": 1, "outcome": n, "demand": 2, "reward": reward}
    | {"resource": "a", "size": 1, "capacity": 2}
    for n, reward in enumerate(["1", "uniform(0, 3)"])
]


def of(name, version=1):
    CORRUPTED.add((f"ocrs-certify/{name}", version))
    return lambda test: test


@pytest.fixture
def corrupt(monkeypatch):
    """Change what a search returns. A test fails if that search was never called."""
    calls = {}

    def patch(module, name, change):
        honest, calls[name] = getattr(module, name), 0

        @wraps(honest)
        def corrupted(*arguments, **options):
            calls[name] += 1
            return change(honest(*arguments, **options))

        monkeypatch.setattr(module, name, corrupted)

    yield patch
    assert calls and all(calls.values())


def doubled(numbers):
    return [2 * x for x in numbers]


@of("ratio")
def test_a_wrong_estimate_of_gamma(corrupt):
    shift = Fraction(1, 10**9)
    corrupt(
        ratio_search, "estimates", lambda found: (e._replace(ratio=e.ratio + shift) for e in found)
    )
    with pytest.raises(ProofError):
        certify.tight_ratio(3)


@of("lp")
def test_a_wrong_objective_of_the_dual(corrupt):
    corrupt(solve, "recursive_dual", lambda found: (found[0], found[1] * Fraction(99, 100)))
    with pytest.raises(ProofError):
        certify.solve_lp([0.5] * 4, 2)


@of("unit-density")
def test_a_wrong_maximum_of_the_curve(corrupt):
    corrupt(constants_search, "best_curve", lambda found: (found[0], found[1] + Fraction(1, 10**5)))
    with pytest.raises(ProofError):
        certify.constants()


@of("two-unit-ratio")
@of("two-unit-prophet")
def test_a_wrong_rate_for_two_units(corrupt):
    corrupt(constants_search, "best_point", doubled)
    with pytest.raises(ProofError, match="not least"):
        certify.constants()
    # Any point gives an upper bound, and this one gives a worse one.
    assert two_unit_prophet_certificate(10).lower > Fraction("0.63")


@of("prophet-upper")
def test_wrong_rates_give_a_worse_bound(corrupt):
    corrupt(upper_bound, "best_times", lambda times: 2 * times)
    bound = certify.prophet_bound(3)
    assert bound.lower > Fraction("0.686") and certify.check_certificate(bound.certificate)


@of("prophet-ratio")
@pytest.mark.parametrize(
    "change", [{"ratio": Fraction("0.6853")}, {"witness": (Fraction(3), Fraction(1))}]
)
def test_a_wrong_estimate_against_the_prophet(corrupt, change):
    corrupt(prophet_times, "estimates", lambda found: (e._replace(**change) for e in found))
    with pytest.raises(ProofError):
        certify.prophet_ratio(3)


@of("obligation")
def test_a_proof_with_a_missing_case(corrupt):
    corrupt(run, "prove", lambda found: replace(found, cases={}))
    assert certify.verify("lemma-4").claims[0].status == "failed"


@of("value")
@pytest.mark.parametrize("function", [certify.value, certify.simulate])
def test_a_routing_that_overfills(corrupt, function):
    def everything(witness):
        return LpWitness([[Fraction(1)] * len(row) for row in witness.routing], witness.prices)

    corrupt(lp_search, "_by_density", everything)
    with pytest.raises(ProofError, match="overloads"):
        function(SEATS)


def test_wrong_prices_widen_the_lp_bound(corrupt):
    true = certify.value(SEATS).relaxation
    corrupt(lp_search, "_by_density", lambda w: LpWitness(w.routing, doubled(w.prices)))
    bound = certify.simulate(SEATS, runs=1).lp_bound
    assert bound.lower == true < bound.upper


@of("floor")
def test_tables_for_more_capacity_than_there_is(corrupt):
    def longer(witness):
        ladders = [replace(ladder, step=2 * ladder.step) for ladder in witness.ladders]
        return replace(witness, ladders=ladders)

    corrupt(bid_price, "full_witness", longer)
    with pytest.raises(ProofError, match="past its capacity"):
        certify.simulate(SEATS, policies="bid-price", runs=1)


def test_a_coarse_unit_of_reward_lowers_the_floor(corrupt):
    corrupt(bid_price, "full_witness", lambda witness: replace(witness, unit=Fraction(7)))
    assert 0 < certify.RoutedPolicy(SEATS, "bid-price").floor < brute_force.online(SEATS) - 1


@of("floor", 2)
def test_bands_that_promise_too_much(corrupt):
    corrupt(band_search, "right_side", lambda entries: 2 * entries)
    with narrow(6), pytest.raises(ProofError, match="promises more"):
        certify.simulate(log(14, 0.5), policies="bid-price", runs=1)


@of("forecast-value", 2)
@pytest.mark.parametrize(
    ("search", "change"),
    [
        ("_levels", doubled),
        ("online_witness", lambda w: w._replace(span=50 * w.span)),
        (
            "relaxation_witness",
            lambda w: LpWitness(w.routing, [p * Fraction("1.01") for p in w.prices]),
        ),
    ],
)
def test_a_forecasts_values_hold_whatever_the_witness(corrupt, search, change):
    honest = certify.value(MINGLED).certificate
    corrupt(prophet_search if search == "_levels" else forecast_values, search, change)
    found = certify.value(MINGLED)
    assert found.certificate.values != honest.values
    for name in ("online", "relaxation", "prophet"):
        assert reference.holds(getattr(found, name), getattr(reference, name)(MINGLED))
    assert certify.check_certificate(found.certificate.to_json())


@of("forecast-floor", 2)
def test_a_forecasts_floor_holds_whatever_the_slices(corrupt):
    corrupt(forecast_builder, "online_witness", lambda w: w._replace(span=500 * w.span))
    found = certify.simulate(MINGLED, policies="bid-price", runs=40_000)
    (played,) = found.policies
    assert played.floor < 0.95 * reference.online(MINGLED)
    assert played.mean == pytest.approx(float(played.floor), abs=4 * played.stderr)
    assert certify.check_certificate(found.certificate.to_json())


def test_every_kind_of_certificate_is_covered():
    only_read = {("ocrs-certify/forecast-value", 1), ("ocrs-certify/forecast-floor", 1)}
    assert {(kind.FORMAT, kind.VERSION) for kind in KINDS} == CORRUPTED | only_read
