import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

from benchmarks.lp_baselines import qsopt_value
from certify import solve_lp
from certify.arithmetic.exact import exact
from tests.tools import latex_compiles, needs


def test_the_default_example(cli):
    result = cli("lp", "--format", "json").json
    assert (result["theta"], result["breakpoints"]) == ("14/19", [1])
    assert result["xi"] == ["6/19", "8/19", "8/19", "16/19"]
    assert [len(row) for row in result["x"] + result["beta"]] == [4] * 4
    text = cli("lp").out
    assert "14/19" in text and "0.6147696737" in text and text.count("holds") == 4


def test_long_fractions_are_whole_in_files_and_short_on_screen(cli):
    arguments = ("lp", "--p", ",".join([f"0.4{'7' * 400}"] * 14), "--k", 3)
    assert max(map(len, cli(*arguments).out.splitlines())) < 100
    run = cli(*arguments, "--format", "json", "--certificate", "c.json", "--worst-case", "w.csv")
    assert exact(run.json["theta"]).denominator > 10**4300
    assert json.loads(Path("c.json").read_text())["theta"] == run.json["theta"]
    assert cli("check", "c.json").code == 0
    assert cli("lp", "w.csv", "--format", "json").json["theta"] == run.json["theta"]


def test_the_worst_case_is_an_instance(cli):
    result = cli("lp", "--worst-case", "w.csv", "--format", "json").json
    assert result["worst_case"] == {"online": "14/19", "relaxation": "1"}
    assert [
        row["reward"] for row in csv.DictReader(Path("w.csv").read_text().splitlines())
    ] == result["xi"]


@needs("esolver")
def test_the_export_has_the_same_optimum(cli):
    result = cli("lp", "--uniform", 10, "--export", "a.lp", "--format", "json").json
    assert qsopt_value("a.lp") == Fraction(result["theta"]) == Fraction(67885, 103231)


def test_an_overload_is_solved_with_a_notice(cli):
    run = cli("lp", "--p", "1,1,1", "--k", 1, "--format", "json")
    assert (run.code, run.json["theta"], run.json["gamma_applies"]) == (0, "1/3", False)
    assert "promise does not apply" in run.err


def test_floats_are_labelled(cli):
    assert "not certified" in cli("lp", "--float").out
    result = cli("lp", "--float", "--format", "json").json
    assert (result["theta"], result["x"], result["certified"]) == (
        pytest.approx(14 / 19),
        None,
        False,
    )


def test_the_convention_for_no_active_query_is_not_called_proved(cli):
    result = cli("lp", "--p", "0,0", "--format", "json").json
    assert (result["theta"], result["certified"]) == ("1", False)
    assert "proved" not in cli("lp", "--p", "0,0").out + repr(solve_lp([0, 0], 1))
    assert cli("lp", "--format", "json").json["certified"] is True


def test_any_theta(cli):
    assert cli("lp", "--theta", "0.6", "--format", "json").json["x"][0][0] == "3/10"
    run = cli("lp", "--theta", "0.8")
    assert run.code == 1 and "l = 2, t = 4" in run.out


@pytest.mark.parametrize(
    "mode", [(), ("--float",), ("--theta", "1/2"), ("--p", "0,0"), ("--uniform", 90, "--k", 30)]
)
def test_every_format_and_the_plot(cli, mode):
    for format in ("csv", "markdown", "latex"):
        assert cli("lp", *mode, "--format", format).code == 0
    assert cli("lp", *mode, "--plot", "a.svg").code == 0
    assert "<svg" in Path("a.svg").read_text()


@needs("pdflatex")
def test_latex_compiles(cli, tmp_path):
    assert latex_compiles(cli("lp", "--uniform", 40, "--format", "latex").out, tmp_path)


def test_a_file_gives_the_probabilities_and_k(cli):
    Path("a.csv").write_text(
        "query,probability,capacity\na,1/4,2\nb,.5,2\na,25%,2\nc,.5,2\nd,.5,2\n"
    )
    assert cli("lp", "a.csv", "--format", "json").json["theta"] == "14/19"
    assert cli("lp", "a.csv", "--k", 4, "--format", "json").json["theta"] == "1"
    Path("b.csv").write_text("probability,resource\n.5,x\n1,y\n.5,x\n")
    assert cli("lp", "b.csv").refused("b.csv", "--resource")
    assert cli("lp", "b.csv", "--resource", "x", "--format", "json").json["theta"] == "2/3"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--p 0.5,1.2", "entry 2"),
        ("--p=", "empty"),
        ("--k 0", "at least 1"),
        ("--uniform 0", "--uniform"),
        ("--uniform 100000 --k 100", "--float"),
        ("--uniform 99999999999", "limit"),
        ("--p 1 --uniform 3", "only one"),
        ("--float --certificate c.json", "exact optimum"),
        ("--resource a", "needs a FILE"),
        ("--theta 2", "θ is 2"),
        ("--certificate a --export a", "overwrite"),
        ("absent.csv", "absent.csv"),
    ],
)
def test_bad_input(cli, arguments, cause):
    assert cli("lp", *arguments.split()).refused(cause)
    assert not list(Path().iterdir())
