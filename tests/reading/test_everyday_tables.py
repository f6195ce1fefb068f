"""Tables as people bring them: each is read rightly, or with a notice, or not at all."""

import gzip
import json
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from flint import fmpq, fmpz

from certify import InputError, RoutedPolicy, example_path, read_instance, simulate, solve_lp
from tests.tools import CASES, python, table

PLAIN = "probability,reward\n0.5,100\n0.25,300\n"


def read(tmp_path, text, name="a.csv", **options):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_instance(tmp_path / name, **{"capacity": 1} | options)


def rewards(instance):
    return [option.reward for outcome in instance.outcomes for option in outcome.options]


def bound(name, **options):
    report = simulate(CASES / name, runs=1, **options)
    return pytest.approx(report.lp_bound.upper), " ".join(report.notices)


def test_a_default_beside_an_ignored_column_is_named(cli):
    value, notice = bound("weight-column.csv")
    assert value == 270 and "'weight'" in notice and "every size is 1" in notice
    run = cli("lp", CASES / "period-column.csv")
    assert run.code == 0 and "'period'" in run.err and "each row is a query" in run.err


def test_any_heading_can_be_mapped(cli):
    assert bound("weight-column.csv", columns={"size": "weight"}) == (1090 / 7, "")
    assert "155.714" in cli("simulate", CASES / "weight-column.csv", "--column", "size=weight").out
    assert cli("simulate", CASES / "weight-column.csv", "--column", "size=mass").refused("'mass'")
    assert "T = 2" in cli("lp", CASES / "period-column.csv", "--column", "query=period").out


def test_a_heading_may_carry_a_unit(tmp_path):
    assert bound("unit-in-header.csv")[0] == 1090 / 7
    with pytest.raises(InputError, match="different units"):
        read(tmp_path, "probability,reward,size (kg),capacity (t)\n1,1,600,1")


def test_a_total_row_is_left_out_with_a_notice():
    value, notice = bound("total-row.csv", capacity=1)
    assert value == 110 and "row 5" in notice


def test_a_merged_cell_holds_its_value_in_every_row():
    assert bound("merged-outcome.xlsx")[0] == 5
    merged = read_instance(CASES / "merged-query.xlsx", 1)
    assert len(merged.queries) < len(merged.outcomes)


def test_a_blank_outcome_is_pointed_out_and_takes_no_given_name(tmp_path):
    assert "blank outcome" in bound("blank-outcome.csv")[1]
    instance = read(tmp_path, "query,outcome,probability,reward\nq,2,0.5,1\nq,,0.5,7\n")
    assert len({outcome.name for outcome in instance.outcomes}) == 2


@pytest.mark.parametrize(
    ("name", "cause"),
    [("uncalculated-rows.xlsx", "no saved value"), ("open-mark.tsv", "ambiguous")],
)
def test_what_cannot_be_known_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(CASES / name, 1)


@pytest.mark.parametrize(
    ("first", "second", "notice"),
    [
        ("1,economy,0.25,100", "1,economy,0.25,200", "alternative ways"),
        ("1,economy,0.25,100", "1,economy,0.25,100", "alternative ways"),
        ("1,,0.25,100", "1,,0.25,100", "repeats row 2"),
        ("1,Short,0.25,100", "1,short,0.25,200", "count as different"),
        ("1,a,0.25,100", "1.0,b,0.25,200", "count as different"),
    ],
)
def test_rows_that_may_be_slips(tmp_path, first, second, notice):
    instance = read(tmp_path, f"query,outcome,probability,reward\n{first}\n{second}\n")
    assert notice in " ".join(instance.notices)


def test_quoted_names_are_kept_as_typed(tmp_path):
    text = 'query,probability,reward\n"pipe 12"" , red",1,1\n"pipe 12"", red",1,1\n'
    assert [q.name for q in read(tmp_path, text).queries] == ['pipe 12" , red', 'pipe 12", red']


def test_named_index_levels_are_columns():
    frame = pd.read_csv(example_path("seats"))
    seats = read_instance(example_path("seats"))
    assert read_instance(frame.set_index("query")) == seats
    assert read_instance(frame.groupby(["query", "outcome"], sort=False).first()) == seats


def test_keys_and_labels_are_never_read_as_probabilities():
    for p in ({0: 0.5, 1: 0.5}, pd.DataFrame({0: [0.5], 1: [0.5]}), {0.5, 0.25}):
        with pytest.raises(InputError, match="must be a list"):
            solve_lp(p, 1)
    assert solve_lp(pd.DataFrame({0: [0.5, 0.25]}), 1).p == (0.5, 0.25)


def test_numbers_from_other_libraries():
    assert solve_lp(pd.Series([0.1], dtype="float32"), 1).p == (Fraction(1, 10),)
    quarters = [Fraction(np.int64(1), 4)] * 40
    assert solve_lp(quarters, fmpz(2)).theta == solve_lp([fmpq(1, 4)] * 40, 2).theta
    report = simulate(example_path("seats"), policies=np.array(["greedy", "optimal"]), runs=1)
    assert [result.name for result in report.policies] == ["greedy", "optimal"]
    policy = RoutedPolicy(read_instance(table((1, 1, 1)), 1))
    assert policy.offer(1, draws=np.array([0.1, 0.1])) == "resource"


def test_one_cell_settles_the_decimal_mark():
    assert rewards(read_instance(CASES / "settled-mark.csv", 1)) == [1250, 2000]


@pytest.mark.parametrize(
    "header", ["p,price", "prob,fare", "probability,revenue", "Probability,Reward ($)"]
)
def test_synonyms_are_read_with_a_notice(tmp_path, header):
    instance = read(tmp_path, PLAIN.replace("probability,reward", header))
    assert instance == read(tmp_path, PLAIN) and " as reward" in instance.notices[0]


def test_a_column_of_percentages(tmp_path):
    assert read(tmp_path, "Probability (%),reward\n50,100\n25%,300\n") == read(tmp_path, PLAIN)


def test_our_own_name_wins_over_a_synonym(tmp_path):
    assert rewards(read(tmp_path, "price,probability,reward\n5,1,7\n")) == [7]


@pytest.mark.parametrize(
    ("cell", "value"), [("CHF 1'250.50", 1250.5), ("R$ 1.250,50", 1250.5), ("₹100", 100)]
)
def test_money(tmp_path, cell, value):
    assert rewards(read(tmp_path, f'probability,reward\n1,"{cell}"\n')) == [value]


def test_na_is_a_blank(tmp_path):
    instance = read(tmp_path, "probability,reward,capacity\n1,1,3\n1,1,NA\n", capacity=None)
    assert instance.capacities == [3]


def test_standard_input():
    program = "-m", "certify", "simulate", "-", "--capacity", 1, "--format", "json"
    assert json.loads(python(*program, stdin=PLAIN).stdout)["lp_bound"]["upper"] == "125.0000000000"


@pytest.mark.parametrize(
    "text", ["0.5\n0.5\n", "0.5, 0.5\n", "[0.5, 0.5]", "probability,reward\n0.5,\n0.5,3\n"]
)
def test_lp_needs_only_probabilities(cli, text):
    Path("p.txt").write_text(text)
    assert cli("lp", "p.txt", "--k", 1, "--format", "json").json["theta"] == "2/3"


def test_a_resource_of_capacity_zero(cli):
    run = cli("simulate", "--example", "clinic", "--capacity", "Dr A=0", "--format", "json")
    assert float(run.json["lp_bound"]["upper"]) == pytest.approx(105)
    assert (
        float(cli("simulate", "--capacity", 0, "--format", "json").json["lp_bound"]["upper"]) == 0
    )
    Path("a.csv").write_text("probability,size,capacity\n1,1,0\n")
    assert cli("knapsack", "a.csv").refused("capacity 0") and cli("lp", "a.csv").refused(
        "capacity 0"
    )


def test_rounded_sixths_are_offered_a_remedy(tmp_path):
    text = "query,probability,reward\n" + "".join(f"die,0.166667,{n}\n" for n in range(6))
    with pytest.raises(InputError, match="1/6, or give --rescale"):
        read(tmp_path, text)
    assert {o.probability for o in read(tmp_path, text, rescale=True).outcomes} == {Fraction(1, 6)}


def test_other_kinds_of_file_are_read_or_named(tmp_path):
    lines = '{"probability": 0.5, "reward": 100}\n{"probability": 0.25, "reward": 300}\n'
    assert read(tmp_path, lines, "a.jsonl") == read(tmp_path, PLAIN)
    assert read(tmp_path, gzip.compress(PLAIN.encode()), "a.csv.gz") == read(tmp_path, PLAIN)
    with pytest.raises(InputError, match="Parquet"):
        read(tmp_path, b"PAR1\x15\x04", "a.parquet")
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("content.xml", "<office:document-content/>")
    with pytest.raises(InputError, match="OpenDocument"):
        read_instance(tmp_path / "a.ods")
