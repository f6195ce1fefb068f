"""Repeats, demand and laws as people write them, and the tables that must keep their meaning."""

from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

from certify import InputError, read_instance


def read(text, tmp_path, **options):
    (tmp_path / "t.csv").write_text(text, encoding="utf-8")
    return read_instance(tmp_path / "t.csv", 1, **options)


def test_a_repeat_is_the_query_written_out(tmp_path):
    short = read("query,p,value, Repeat \na,1/2,1,2\na,1/2,3,\nb,1,2,\nc,1,9,0\n", tmp_path)
    long = "query,p,value\na#1,1/2,1\na#1,1/2,3\na#2,1/2,1\na#2,1/2,3\nb,1,2\n"
    assert short == read(long, tmp_path)
    assert (short.read.rows, short.read.queries) == (4, 3)
    assert any("repeat of 0" in notice for notice in short.notices)


def test_a_die_without_a_query_column_gets_a_notice(tmp_path):
    faces = "".join(f"1/6,{face},3\n" for face in range(1, 7))
    (notice,) = read(f"probability,reward,repeat\n{faces}", tmp_path).notices
    assert "each row is a query of its own" in notice


@pytest.mark.parametrize(
    "text",
    [
        'probability,reward,repeat\n1,"uniform(0.5, 1500)",2\n',
        "probability,reward,repeat\n1,uniform(0.5, 1500),2\n",
        "Reward,probability,repeat\nUniform [1/2,1500],1,2.0\n",
        "probability;reward;repeat\n1;uniform(0,5; 1500);2\n",
        "probability;reward;repeat\n1;uniform(0,5, 1500);2\n",
        "probability\treward\trepeat\n1\tuniform($0.50, $1,500)\t2\n",
    ],
)
def test_spellings_of_a_law(text, tmp_path):
    assert read(text, tmp_path).laws == ((("uniform", (Fraction(1, 2), 1500)),),) * 2


def test_a_law_that_does_not_vary_is_a_number(tmp_path):
    assert read("p,reward\n1,uniform(2, 2)\n", tmp_path) == read("p,reward\n1,2\n", tmp_path)


def test_demand_under_a_users_own_headings(tmp_path):
    forecast = read("Class,Fare,Mean demand\nY,100,15\nM,40,2.5\nTotal,,17.5\n", tmp_path)
    assert forecast.poisson
    assert [(o.name, o.probability) for o in forecast.outline.outcomes] == [("Y", 15), ("M", 2.5)]
    assert read_instance(forecast.to_json()["rows"]) == forecast


def test_old_tables_keep_their_meaning(tmp_path):
    plain = read("p,reward\n1/2,3\n1/2,4\n", tmp_path)
    for heading, cell in (("demand", 40), ("count", 5), ("repeat", "yes"), ("class", "Y")):
        found = read(f"p,reward,{heading}\n1/2,3,{cell}\n1/2,4,{cell}\n", tmp_path)
        assert (found, found.read.ignored) == (plain, (heading,))
    assert (
        read("demand,reward\n1/2,3\n1/2,4\n", tmp_path, columns={"probability": "demand"}) == plain
    )
    assert len(read("p,reward,count\n1,3,5\n", tmp_path, columns={"repeat": "count"}).queries) == 5
    book = openpyxl.Workbook()
    for page, rows in (
        (book.active, [("demand", "price"), (9, 1)]),
        (book.create_sheet(), [("p", "reward"), (0.5, 3), (0.5, 4)]),
    ):
        for row in rows:
            page.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read_instance(tmp_path / "t.xlsx", 1) == plain


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("p,reward,repeat\n1,1,-2", "row 2: the repeat '-2' is negative"),
        ("p,reward,repeat\n1,1,2.5", "row 2: the repeat '2.5' is not a whole number"),
        ("p,reward,repeat\n1,1,1e9", "row 2: with the repeat 1000000000 .* past the limit"),
        ("p,reward,repeat\n1,1,1e9000", "row 2: with the repeat .* past the limit"),
        ("p,reward,repeat\n1,1,0", "no query comes"),
        ("query,p,reward,repeat\na,0.1,1,2\na,0.1,2,3", "row 3: the repeat of query 'a' is 3"),
        ("query,p,reward,repeat\na,1,1,2\na#2,1,1,1", "'a#2'.*rename"),
        ("demand,reward\n1,1\n-4,1", "row 3: the demand '-4' is negative"),
        ("query,outcome,demand,reward\n1,a,1,1\n1,a,2,2", "row 3: .* has demand 2"),
        ("p,reward\n1,uniform(3, 1)", r"row 2: the reward 'uniform\(3, 1\)' has a > b"),
        ("p,reward\n1,uniform(-1, 1)", r"row 2: the reward 'uniform\(-1, 1\)' is negative"),
        ("p,reward\n1,exponential(-1)", r"row 2: the reward 'exponential\(-1\)' is negative"),
        ("p,reward\n1,normal(0, 1)", r"row 2: the reward 'normal\(0, 1\)' names an unknown law"),
        ("p,reward\n1,exponential(1,5)", r"must be written as exponential\(mean\)"),
        ("p,reward\n1,exponential(rate=2)", r"row 2: the reward 'exponential\(rate=2\)'"),
        ("p,reward\n1,uniform(5)", r"must be written as uniform\(a, b\)"),
        ("query,outcome,p,reward\n1,a,1,2\n1,a,1,uniform(0, 1)", "row 3: .* one option"),
    ],
)
def test_an_error_names_the_cell(text, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(text, tmp_path)


def test_lp_and_knapsack_take_repeats_but_no_demand(cli):
    Path("t.csv").write_text("probability,size,repeat\n1/2,1/2,4\n")
    assert cli("lp", "t.csv", "--k", 2, "--format", "json").json["theta"] == "14/19"
    assert len(cli("knapsack", "t.csv", "--format", "json").json["thresholds"]) == 4
    Path("t.csv").write_text("demand,size\n1/2,1/2\n")
    assert cli("lp", "t.csv").refused("only value and simulate take a 'demand'")
