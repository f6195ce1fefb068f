import json
import pickle
import random
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import (
    CertifyError,
    Enclosure,
    InputError,
    check_certificate,
    example_path,
    read_instance,
    simulate,
    value,
)
from certify.check.instance import value as worth
from tests import brute_force
from tests.strategies import PAPER, instance_rows
from tests.tools import CASES, table

any_rows = st.tuples(st.sampled_from(PAPER), st.integers(1, 3)).flatmap(lambda s: instance_rows(*s))


@given(any_rows)
def test_against_brute_force(rows):
    instance = read_instance(rows)
    found = value(instance)
    assert found.online == brute_force.online(instance)
    assert found.prophet == brute_force.prophet(instance) <= found.relaxation
    assert found.online_over_prophet == (found.online / found.prophet if found.prophet else None)
    assert check_certificate(found.certificate.to_json(), "mpmath")


@given(any_rows, st.sampled_from([1, 7, 2**10]))
def test_rounded_values_enclose_the_true_ones_however_coarse(rows, unit):
    class Coarse(worth.InstanceValues):
        def _unit(self, *_):
            return unit

    instance = read_instance([row | {"reward": Fraction(row["reward"], 3)} for row in rows])
    assert brute_force.online(instance) in Coarse(instance, 1).online()
    assert brute_force.prophet(instance) in Coarse(instance, 1).prophet()


@given(any_rows)
def test_the_listed_decisions_earn_the_online_value(rows):
    instance = read_instance(rows)
    found, total = value(instance, decisions=True), 0
    for chance, path in brute_force.paths(instance):
        left = dict(instance.resources)
        for query, outcome in path:
            for decision in found.decisions:
                applies = (
                    decision[:2] == (query.name, outcome.name)
                    and decision.left.items() <= left.items()
                )
                if applies and decision.resource:
                    j = list(left).index(decision.resource)
                    total += chance * max(
                        o.reward for o in outcome.options if o[::2] == (j, decision.size)
                    )
                    left[decision.resource] -= decision.size
                    break
    assert total == found.online


def test_six_rolls_of_a_die(cli):
    rolls = "".join(f"{roll},1/6,{face}\n" for roll in range(6) for face in range(1, 7))
    Path("die.csv").write_text(f"query,probability,reward\n{rolls}")
    found = cli("value", "die.csv", "--capacity", 1, "--format", "json").json
    assert (found["online"], found["relaxation"]) == ("1709/324", "6")
    assert Fraction(found["prophet"]) == 6 - sum(Fraction(n, 6) ** 6 for n in range(6))


def test_the_lps_worst_case_gives_back_its_optimum(cli):
    theta = cli(
        "lp", "--p", "1/3,1/2,1,1/6,3/4", "--k", 3, "--worst-case", "w.csv", "--format", "json"
    ).json["theta"]
    assert cli("value", "w.csv", "--format", "json").json["online_over_relaxation"] == theta


def test_a_long_instance_gets_certified_bounds():
    generator = random.Random(0)
    rows = table(*[(generator.random() / 200, generator.randint(1, 999), 1) for _ in range(4000)])
    found = value(rows, capacity=10)
    estimates = {r.name: r.expected for r in simulate(rows, capacity=10, runs=1).policies}
    for bounds, estimate in (
        (found.online, estimates["optimal"]),
        (found.prophet, estimates["prophet"]),
    ):
        assert isinstance(bounds, Enclosure) and bounds.width <= Fraction(1, 10**10)
        assert bounds.lower == pytest.approx(estimate, rel=1e-10)
    assert set(found.to_json()["online_over_prophet"]) == {"lower", "upper"}
    assert check_certificate(json.loads(json.dumps(found.certificate.to_json())))
    assert pickle.loads(pickle.dumps(found)).online == found.online


def test_a_value_out_of_reach_is_null_with_the_reason():
    generator = random.Random(0)
    found = value(table(*[(0.5, 1, generator.random()) for _ in range(3000)]), capacity=100)
    assert found.online is found.prophet is found.online_over_relaxation is None
    assert "past the limit" in found.to_json()["reasons"]["online"] and found.relaxation > 0
    assert "no value for best online policy" in " ".join(found.render().split())
    assert "online" not in check_certificate(found.certificate)


def test_too_many_decisions_are_refused():
    with pytest.raises(InputError, match="decisions are past the limit"):
        value(table(*[(0.5, 1, 1)] * 1000), capacity=500, decisions=True)


@pytest.mark.parametrize("format", ["text", "csv", "markdown", "latex"])
def test_the_command(cli, format):
    run = cli(
        "value", "--example", "clinic", "--decisions", "--certificate", "c.json", "--format", format
    )
    assert "serve size 15 on Dr A" in run.out and "relaxation = 195" in " ".join(
        cli("check", "c.json").out.split()
    )


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
@pytest.mark.parametrize("key", [*worth.VALUES, *worth.RATIOS])
def test_values_wrong_by_a_hair_are_refused(key, backend):
    honest, hair = value(example_path("freight")).certificate.to_json(), Fraction(1, 10**80)
    true = Fraction(honest[key])
    for forged in (str(true + hair), str(true - hair), {"lower": "0", "upper": str(true - hair)}):
        with pytest.raises(CertifyError, match=f"bound on {key} is not proved"):
            check_certificate(honest | {key: forged}, backend)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"online": None}, "without the values"),
        (dict.fromkeys([*worth.VALUES, *worth.RATIOS]), "no value"),
        ({"digits": 10**9}, "limit"),
        ({"prices": ["0"]}, "upper bound on relaxation"),
        ({"resources": [{"name": "a", "capacity": "2000"}]}, "not proved"),
        ({"online": 935.157828}, "must be an object"),
    ],
)
def test_other_forgeries(change, reason):
    with pytest.raises(CertifyError, match=reason):
        check_certificate(value(example_path("freight")).certificate.to_json() | change)


def test_states_are_counted_within_a_query():
    found = value(CASES / "many-resources.csv")
    assert found.online is found.prophet is None and "limit" in found.reasons["online"]
    assert isinstance(found.relaxation, Fraction)
