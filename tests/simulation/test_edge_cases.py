"""Guarantees at a near tie, outcomes that take no room, and outcomes that the runs miss."""

import csv
import gc
import re
from fractions import Fraction
from pathlib import Path

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import check_certificate, load_certificate, read_instance, simulate, value
from certify.highs import LinearProgram
from tests import brute_force
from tests.strategies import PAPER, instance_rows
from tests.tools import CASES, table


def test_a_guarantee_allows_for_any_gap_in_the_lp():
    report = simulate(CASES / "near-tie.csv", policies="magician", runs=1)
    (result,), bound = report.policies, report.lp_bound
    assert result.guarantee * bound.upper <= bound.lower / 2 and result.guarantee > 0.4999


def test_a_floor_is_about_the_certificates_own_tables():
    statement = check_certificate(load_certificate(CASES / "other-tables.json"))
    assert "this certificate's tables" in statement and "bid-price" not in statement


def test_what_takes_no_room_is_always_served(cli):
    assert value(CASES / "zero-size.csv").online == 10
    report = simulate(CASES / "zero-size.csv", runs=50)
    assert [result.served[1] for result in report.policies] == [50] * len(report.policies)
    assert "takes no room" in cli("knapsack", CASES / "zero-size.csv").err


@given(st.sampled_from(PAPER).flatmap(instance_rows), st.randoms(use_true_random=False))
def test_sizes_of_zero_anywhere(rows, generator):
    instance = read_instance([r | {"size": 0} if generator.random() < 0.4 else r for r in rows])
    found, best = value(instance), brute_force.online(instance)
    assert (found.online, found.prophet) == (best, brute_force.prophet(instance))
    assert check_certificate(found.certificate)
    report = simulate(instance, runs=3000)
    assert report.lp_bound.width < 1e-9 and report.lp_bound.upper >= found.prophet
    for result in report.policies:
        assert (result.floor or 0) <= result.reward + 6 * result.stderr + 1e-9
        assert abs(result.reward - result.mean) <= 6 * result.stderr + 0.02
    (prophet,) = simulate(instance, policies="prophet", runs=3000).policies
    assert abs(prophet.mean - found.prophet) <= 6 * prophet.stderr + 1e-9


def test_runs_that_may_miss_a_rare_outcome():
    assert "so rare" in simulate(CASES / "rare.csv", runs=1000).notices[0]
    assert simulate(table((1, 1, 1), ("1/20", 200, 1)), capacity=1, runs=1000).notices == ()


def test_names_in_the_price_file_can_be_undone(cli):
    names = ["-2d", "'-2d", "'a", "=1+1", "-2", "'-2"]
    Path("a.csv").write_text("query,probability,reward\n" + "".join(f"{n},1,1\n" for n in names))
    run = cli("simulate", "a.csv", "--capacity", 9, "--prices", "p.csv", "--format", "json")
    assert "the price file writes" in " ".join(run.json["notices"])
    written = [row["query"] for row in csv.DictReader(Path("p.csv").read_text().splitlines())]
    assert [re.sub(r"^'(?=[' ]*[-+=@])", "", cell) for cell in written] == names
    assert not any(cell.startswith(("=", "-2d")) for cell in written)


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


@pytest.mark.parametrize("name", ["long-coefficients.json", "fine-unit.json"])
def test_a_small_certificate_cannot_ask_for_much_work(cli, name):
    (result,) = cli("check", CASES / name, "--format", "json").json["results"]
    assert not result["valid"] and "past the limit" in result["reason"]


def test_states_are_counted_within_a_query():
    found = value(CASES / "many-resources.csv")
    assert found.online is found.prophet is None and "limit" in found.reasons["online"]
    assert isinstance(found.relaxation, Fraction)


def test_the_best_scheme_is_refused_before_any_work(cli):
    run = cli("knapsack", "--example", "proposition-1", "--horizon", 2000, "--optimal")
    assert run.refused("replaying the best scheme")
