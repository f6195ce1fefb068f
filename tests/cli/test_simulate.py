import csv
from fractions import Fraction
from pathlib import Path

import pytest

from certify import Enclosure
from certify.examples import NAMES
from certify.knapsack.paper_instances import GENERATORS
from tests.reference import AIRLINE, ASSIGNMENT, agrees
from tests.tools import latex_compiles, needs

DATA = Path(__file__).parents[3] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public benchmark tables are absent")


def bound(result):
    return Enclosure(*map(Fraction, result["lp_bound"].values()))


def by_name(result):
    return {policy["name"]: policy for policy in result["policies"]}


@needs_data
def test_the_airline_benchmark(cli):
    run = cli("simulate", DATA / "airline.csv", "--format", "json")
    policies = by_name(run.json)
    assert agrees(bound(run.json), AIRLINE["lp_bound"])
    assert policies["magician"]["expected"] == pytest.approx(
        float(AIRLINE["magician_expected"]), abs=1e-5
    )
    assert policies["optimal"]["expected"] == pytest.approx(
        float(AIRLINE["optimal_online"]), abs=1e-5
    )
    assert Fraction(policies["bid-price"]["guarantee"]) > 0.94
    assert run.err.count("notice") == 1


@needs_data
def test_the_assignment_benchmark(cli):
    result = cli("simulate", DATA / "assignment.csv", "--format", "json").json
    assert agrees(bound(result), ASSIGNMENT["lp_bound"]) and bound(result).width < 1e-8
    assert list(by_name(result)) == ["best-fit", "large-small", "greedy", "bid-price"]
    assert Fraction(by_name(result)["bid-price"]["guarantee"]) > 0.99


@pytest.mark.parametrize("example", [*NAMES, *GENERATORS])
def test_examples(cli, example):
    result = cli("simulate", "--example", example, "--runs", 200, "--format", "json").json
    first = result["policies"][0]
    assert set(first) > {"name", "guarantee", "expected", "mean", "stderr", "share"}
    assert first["share"] >= float(first["guarantee"]) - 1e-9


def test_a_winning_baseline_is_named(cli):
    assert "optimal earns 23.8% more than magician" in cli("simulate").out


def test_the_worst_case_of_the_lp_leaves_no_room(cli):
    cli("lp", "--worst-case", "w.csv")
    run = cli("simulate", "w.csv", "--gamma", "instance", "--format", "json")
    policies = by_name(run.json)
    assert (
        policies["magician"]["guarantee"]
        == pytest.approx(14 / 19)
        == policies["optimal"]["expected"]
    )


def test_jobs_change_nothing(cli):
    arguments = (
        "simulate",
        "--example",
        "clinic",
        "--runs",
        30_000,
        "--seed",
        3,
        "--format",
        "csv",
    )
    assert cli(*arguments, "--jobs", 2).out == cli(*arguments).out


def test_capacities_from_the_command_line(cli):
    arguments = ("simulate", "--example", "clinic", "--runs", 1, "--format", "json")
    run = cli(*arguments, "--capacity", "30", "--capacity", "Dr A=15")
    assert Fraction(75) in bound(run.json)
    assert "left out" in run.err


@needs("pdflatex")
def test_names_stay_text(cli, tmp_path):
    names = [r"$\bad{$", "=cmd|x", "[red]<b>&_", "\x1b[2J"]
    with Path("a.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [["query", "resource", "probability", "reward"], *([n, n, 1, 1] for n in names)]
        )
    arguments = ("simulate", "a.csv", "--capacity", 1, "--runs", 10)
    text = cli(*arguments, "--plot", "a.svg").out
    assert "[red]<b>&_" in text and "\x1b" not in text
    assert r"$\bad{$" in Path("a.svg").read_text()
    assert "<b>" not in cli(*arguments, "--format", "markdown").out
    assert latex_compiles(cli(*arguments, "--format", "latex").out, tmp_path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--runs 0", "runs"),
        ("--runs 99999999999", "limit"),
        ("--seed -1", "seed"),
        ("--policy gready", "did you mean 'greedy'"),
        ("--example clinic --policy optimal", "choice of resource"),
        ("--example freight --policy magician", "one size"),
        ("--example freight --policy unit-density", "proportional"),
        ("--example freight --policy prophet --runs 1000000", "fewer runs"),
        ("--example seat", "did you mean 'seats'"),
        ("--capacity nobody=3", "unknown resource"),
        ("--capacity -1", "negative"),
        ("--capacity 1 --capacity 2", "contradicts"),
        ("--gamma best", "'instance'"),
        ("--epsilon 0.1", "paper's examples"),
    ],
)
def test_bad_options(cli, arguments, cause):
    assert cli("simulate", *arguments.split()).refused(cause)
