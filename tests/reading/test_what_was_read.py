"""Each report opens with what was read, and each doubt about a table is a notice in it."""

import csv
import json
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import openpyxl
import pandas as pd
import polars as pl
import pytest
from openpyxl.styles import Font

from certify import InputError, RoutedPolicy, read_instance, simulate, solve_lp, value
from certify.check.kinds import from_json
from tests.tools import CASES, python

CLEAN = (CASES / "clean.csv").read_text(encoding="utf-8")
HEADER, *ROWS = CLEAN.splitlines()


@pytest.fixture
def valued(tmp_path):
    def from_text(text, name="a.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return value(tmp_path / name, **options)

    return from_text


def named(*queries):
    lines = (f'"{name}"{row[1:]}' for name, row in zip(queries, ROWS, strict=True))
    return "\n".join([HEADER, *lines])


@pytest.fixture
def workbook(tmp_path):
    def edited(edit):
        book = openpyxl.Workbook()
        book.active.append(HEADER.split(","))
        for name, *numbers in csv.reader(ROWS):
            book.active.append([name, *map(float, numbers)])
        edit(book.active)
        book.save(tmp_path / "a.xlsx")
        return value(tmp_path / "a.xlsx")

    return edited


def test_the_key_read(cli):
    run = cli("value", CASES / "spilled-thousands.csv", "--format", "json")
    read = run.json["read"]
    assert Path(read["source"]).name == "spilled-thousands.csv" and read["sheet"] is None
    assert (read["rows"], read["queries"], read["resources"], read["ignored"]) == (
        2,
        2,
        1,
        ["notes"],
    )
    assert read["ranges"]["reward"] == {"least": "1", "greatest": "900"}
    hidden = value(CASES / "hidden-sheet.xlsx").read
    assert (hidden.sheet, hidden.columns["probability"]) == ("forecast", "Probability (%)")
    assert hidden.ranges["probability"] == (Fraction(1, 4), Fraction(3, 4))


@pytest.mark.parametrize("command", ["value", "simulate", "lp", "knapsack"])
@pytest.mark.parametrize("form", ["text", "markdown", "latex", "csv", "json"])
def test_every_saved_report_has_the_opening(cli, command, form):
    assert cli(command, CASES / "unsorted.csv", "--format", form, "-o", "out").code == 0
    text = " ".join(Path("out").read_text(encoding="utf-8").replace("\n%", "").split())
    assert "unsorted.csv" in text and "comes after" in text
    assert form in ("csv", "json") or text.lstrip("% ").startswith("Read ")
    assert "the built-in example" in " ".join(cli(command, "--format", form).out.split())


def test_a_csv_report_still_starts_with_its_header(cli):
    rows = list(
        csv.DictReader(cli("value", CASES / "clean.csv", "--format", "csv").out.splitlines())
    )
    assert rows[0]["lower"] == "3125" and "4 rows" in rows[0]["read"] and not rows[1]["read"]


def test_print_and_a_notebook_show_the_notices():
    path = CASES / "unsorted.csv"
    for result in (value(path), simulate(path, runs=1), read_instance(path)):
        assert "comes after" in " ".join(str(result).split())
        assert "comes after" in result._repr_html_() and str(result).startswith("Read")


def test_print_works_under_the_documented_setting():
    setting = "sys.stdout.reconfigure(encoding='utf-8')"
    program = f"import certify, sys; {setting}; print(certify.tight_ratio(1))"
    assert python("-c", program, env={"PYTHONIOENCODING": "cp1252"}).stdout.startswith("γ*_1")


@pytest.mark.parametrize(
    "name",
    [
        "clean.csv",
        "percent-format.xlsx",
        "hidden-sheet.xlsx",
        "dollars.csv",
        "euros.csv",
        "short-heading.csv",
    ],
)
def test_the_same_table_in_other_forms(name):
    assert value(CASES / name).online == 3125


@pytest.mark.parametrize(
    ("style", "scale"), [("0.00%_ ", 1), ("0%;;", 1), ("[Red]0%", 1), ('0"%"', 100), ("0\\%", 100)]
)
@pytest.mark.parametrize("heading", ["Probability (%)", "probability"])
def test_a_percentage_is_what_the_sheet_shows(workbook, style, scale, heading):
    def edit(sheet):
        sheet["B1"] = heading
        for (cell,) in sheet["B2:B5"]:
            cell.value, cell.number_format = cell.value * scale, style

    assert workbook(edit).online == 3125


def test_two_visible_tables_are_an_error(workbook):
    with pytest.raises(InputError, match="both hold a table"):
        workbook(lambda sheet: sheet.parent.create_sheet().append(["Prob", "Price"]))


@pytest.mark.parametrize(
    ("edit", "notice"),
    [
        (lambda sheet: setattr(sheet["C3"], "font", Font(strike=True)), "row 3 is struck out"),
        (lambda sheet: setattr(sheet.row_dimensions[4], "hidden", True), "row 4 is hidden"),
        (lambda sheet: setattr(sheet.column_dimensions["D"], "hidden", True), "size is hidden"),
    ],
)
def test_what_a_workbook_sets_aside(workbook, edit, notice):
    result = workbook(edit)
    assert result.online == 3125 and notice in " ".join(result.notices)


@pytest.mark.parametrize(
    ("name", "online", "notice"),
    [
        ("hidden-row.xlsx", 7625, "row 6 is hidden"),
        ("commented-row.csv", 7625, "row 6 is marked as a comment"),
        ("average-row.csv", 3426.6, "row 6 ('Average')"),
        ("dotted-thousands.csv", 506.7, "three digits"),
        ("fractions-under-percent.csv", 34.49, "no percentage exceeds 1"),
        ("spilled-thousands.csv", 225.5, "'notes', where there are numbers"),
        ("stray-quotes.csv", 2605, "line break"),
        ("unsorted.csv", 3170, "'1' comes after '3'"),
        ("name-comes-back.csv", 3230, "rows 2 and 5 are apart"),
        ("trailing-dot.csv", 3230, "'van.' and 'van'"),
    ],
)
def test_a_table_with_two_readings_keeps_one_and_says_so(name, online, notice):
    result = value(CASES / name)
    assert result.online == pytest.approx(online, abs=0.05) and notice in " ".join(result.notices)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (CLEAN + "Max,0.75,3100,4,6", "the greatest"),
        (CLEAN + "Mean,0.48,1488,2.8,6\nMin,0.25,700,2,6", "the mean"),
        (CLEAN + "Mittelwert,0.475,1487.5,2.75,6", "the mean"),
        (CLEAN + "Std dev,0.2,1100,0.9,6", "may summarise"),
        (CLEAN + "// e,0.9,5000,1,6", "comment"),
        (named("2026-03-04", "2026-03-03", "2026-03-02", "2026-03-01"), "comes after"),
        (named("14/03/2026", "13/03/2026", "15/03/2026", "16/03/2026"), "comes after"),
        (named("q1", "q10", "q2", "q3"), "comes after"),
        (named("1", "2", "5", "6"), "comes after"),
        (named("1-3", "4", "5", "6"), "span"),
        (named("NA", "NA", "c", "d"), "one query"),
        ("probability,resource,reward,capacity\n1,van,1,1\n1,ｖａｎ,1,1", "count as different"),
        ("probability,resource,reward,capacity\n1,a,1,1\n1,b,1,1\n1,a+b,1,1", "two legs"),
    ],
)
def test_more_of_each_kind(valued, text, notice):
    assert notice in " ".join(valued(text).notices)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        named("day-4", "day-3", "day-2", "day-1"),
        named("10", "20", "30", "40"),
        named("#1", "#2", "#3", "#4"),
        named("Ann", "Bo", "Cy", "Max"),
        named("1-1", "1-2", "2-1", "2-2"),
        named("01/30/2026", "02/02/2026", "02/03/2026", "03/01/2026"),
        CLEAN.replace("1250", "1.125").replace("900", "0.5"),
        "query,probability,reward,capacity\n" + "".join(f"{t},0.5,3,2\n" for t in range(9)),
    ],
)
def test_a_clean_table_gets_no_notice(valued, text):
    assert valued(text).notices == ()


def test_other_ways_to_write_it(valued):
    frame = pd.read_csv(CASES / "clean.csv")
    markdown = [
        f"| {' | '.join(line.split(','))} |" for line in (HEADER, ":--," * 4 + "--:", *ROWS)
    ]
    results = [
        valued(frame.to_json(), "a.json"),
        valued(json.dumps(frame.to_dict("list")), "a.json"),
        valued("\n".join(markdown)),
        valued(CLEAN + "e,1,$ -   ,1,6"),
        valued(
            (CASES / "short-heading.csv")
            .read_text()
            .replace("Prob. (%)", "Probability (percentage)")
        ),
        value(pl.read_csv(CASES / "clean.csv").cast({"probability": pl.Float32})),
    ]
    assert [result.online for result in results] == [3125] * len(results)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ((CASES / "two-legs.csv").read_text(), "one resource, so a journey over two legs"),
        (CLEAN.replace("900", "-900"), "only rewards are maximised"),
        (CLEAN.replace("900", "($900)"), "only rewards are maximised"),
        (pd.read_csv(CASES / "clean.csv").to_csv(sep=" ", quoting=2), "write.table"),
        (CLEAN.replace("\na,", "\n,%,$,kg,kg\na,"), "row 2.*'% | \\$ | kg | kg'"),
        (CLEAN + "* estimated", "row 6.*estimated"),
        ("<html><table><tr><td>probability", "HTML"),
    ],
)
def test_a_refusal_shows_the_row_or_names_the_form(valued, text, cause):
    with pytest.raises(InputError, match=cause):
        valued(text)


def test_a_lazy_frame_is_named():
    class DaskFrame:
        def compute(self):
            raise AssertionError

    for frame, cause in ((pl.scan_csv(CASES / "clean.csv"), "collect"), (DaskFrame(), "Dask")):
        with pytest.raises(InputError, match=cause):
            value(frame)


def test_commas_that_could_be_either(cli):
    Path("p.txt").write_text("0,1, 0,1\n")
    assert cli("lp", "p.txt", "--k", 1).refused("ambiguous")
    with pytest.raises(InputError, match="ambiguous"):
        solve_lp("0,1, 0,1", 1)


def test_standard_input_is_not_overwritten(tmp_path):
    path = shutil.copy(CASES / "clean.csv", tmp_path)
    with open(path, "rb") as stream:
        command = [sys.executable, "-m", "certify", "value", "-", "-o", path]
        run = subprocess.run(command, stdin=stream, capture_output=True, timeout=60)
    assert run.returncode == 2 and b"overwrite" in run.stderr and Path(path).read_text() == CLEAN


def test_every_way_in_validates():
    document = value(CASES / "clean.csv").certificate.to_json()
    document["queries"][0]["outcomes"][0]["probability"] = "3"
    for use in (value, simulate, RoutedPolicy):
        with pytest.raises(InputError, match="query 'a' the probabilities sum to more than 1"):
            use(from_json(document).instance)
