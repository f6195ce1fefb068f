from pathlib import Path

import pytest

from certify.knapsack.paper_instances import GENERATORS
from tests.tools import latex_compiles, needs

TABLE = "query,probability,size,capacity\n=a,1,120,240\nb,1/2,80,240\nb,1/2,80,240\nc,1/4,120,240\n"


def test_constants_and_their_certificates(cli):
    result = cli("constants", "--digits", 6, "--certificates", "out", "--format", "json").json
    assert result["knapsack"] == {"lower": "0.318945", "upper": "0.318946"}
    assert result["two_unit_prophet_upper"]["upper"] == "0.626902"
    assert result["two_unit_prophet_minimality_proved"] is True
    assert result["two_unit_prophet"] == {"lower": "0.626901", "upper": "0.626902"}
    assert cli("check", *Path("out").iterdir()).out.endswith("3 of 3 valid, by the arb back end.\n")
    assert cli("constants", "--digits", 1001).refused("limit")


@needs("pdflatex")
def test_latex_compiles(cli, tmp_path):
    parts = [cli(command, "--format", "latex").out for command in ("constants", "knapsack")]
    assert latex_compiles("\n".join(parts), tmp_path)


def test_a_file_in_its_own_units(cli):
    Path("a.csv").write_text(TABLE)
    result = cli(
        "knapsack", "a.csv", "--gamma", "1/2", "--optimal", "--laws", "--format", "json"
    ).json
    assert (result["gamma_max"], result["load"], result["invariant"]["holds"]) == (
        "1/2",
        "23/24",
        True,
    )
    assert result["optimal"] == {"lower": "2/3", "upper": "2/3"}
    assert result["thresholds"][1] == {
        "t": 2,
        "query": "b",
        "size": "80",
        "gamma": "1/2",
        "threshold": "120",
        "tie": "1",
    }
    assert result["laws"][1] == {"0": "1/2", "200": "1/2"}
    assert "1,'=a,120" in cli("knapsack", "a.csv", "--format", "csv").out


def test_the_lattice_gives_estimates(cli):
    Path("a.csv").write_text(TABLE)
    result = cli("knapsack", "a.csv", "--lattice", "--format", "json").json
    assert (result["gamma_max"], result["invariant"], result["lattice"]) == (
        0.5,
        None,
        {"points": 6, "share": "1"},
    )
    assert "K/(K+1) = 1/2" in cli("knapsack", "a.csv", "--points", 5).out


def test_an_overload_is_analysed_with_a_notice(cli):
    Path("a.csv").write_text("probability,size\n" + "1,1\n" * 5)
    run = cli("knapsack", "a.csv", "--format", "json")
    assert (run.code, run.json["gamma_max"], run.json["thresholds"][0]["gamma"]) == (
        0,
        "1/5",
        "1/5",
    )
    assert "guarantee does not apply" in run.err


def test_an_infeasible_gamma_exits_1(cli):
    run = cli("knapsack", "--gamma", "0.5", "--format", "json")
    assert (run.code, run.json["thresholds"], run.json["gamma_max"]) == (1, None, "180/439")
    assert "query '4', size 1" in run.err


@pytest.mark.parametrize("name", GENERATORS)
def test_examples(cli, name):
    run = cli("knapsack", "--example", name, "--optimal", "--plot", "a.png")
    assert run.code == 0 and "hold at every t and b" in run.out
    assert Path("a.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("probability,size\n1,0.5\n1,1.5\n", "row 3: the size 3/2 is more than"),
        ("probability,size\n1,-1\n", "row 2: the size"),
        ("query,probability,size\nq,0.6,1\nq,0.6,0.5\n", "row 3: the probabilities of query 'q'"),
        ("probability\n1\n", "'size' is missing"),
    ],
)
def test_bad_files(cli, table, cause):
    Path("a.csv").write_text(table)
    assert cli("knapsack", "a.csv").refused("a.csv", cause)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--example theorem4", "did you mean 'theorem-4'"),
        ("--epsilon 0.5", "ε"),
        ("--horizon 9", "four queries"),
        ("--example theorem-4 --horizon 3", "at least 4"),
        ("--gamma many", "not a number"),
        ("--points 0", "lattice points"),
        ("--capacity 2", "FILE"),
        ("a.csv --example example-1", "only one"),
    ],
)
def test_bad_options(cli, arguments, cause):
    assert cli("knapsack", *arguments.split()).refused(cause)


def test_the_best_scheme_is_refused_before_any_work(cli):
    run = cli("knapsack", "--example", "proposition-1", "--horizon", 2000, "--optimal")
    assert run.refused("replaying the best scheme")
