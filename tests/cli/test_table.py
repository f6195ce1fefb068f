import csv
import json
import os
import pty
import signal
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import pytest

from certify.kunit.table import rows
from tests.tools import latex_compiles, needs, python, running


def test_the_default_is_table_1(cli):
    run = cli("table", "--format", "json")
    assert [row["k"] for row in run.json["rows"]] == list(range(1, 9))
    assert run.json["rows"][1]["gamma"] == {"lower": "0.6147696737", "upper": "0.6147696738"}
    assert set(run.json["rows"][0]) == {
        "k",
        "gamma",
        "alaei",
        "static_threshold",
        "correlation_gap",
        "simple_bound",
    }
    assert (run.code, run.err) == (0, "")


@pytest.mark.parametrize("format", ["text", "csv", "markdown", "latex"])
def test_no_format_cuts_a_digit(cli, format):
    gamma = cli("table", 2, "--digits", 200, "--format", "json").json["rows"][0]["gamma"]
    out = cli("table", 2, "--digits", 200, "--format", format).out
    assert gamma["lower"] in out and gamma["upper"] in out


def test_csv_holds_both_bounds_of_everything(cli):
    (row,) = csv.DictReader(cli("table", 8, "--digits", 4, "--format", "csv").out.splitlines())
    assert (row["static_threshold_lower"], row["static_threshold_upper"]) == ("0.7239", "0.7240")


@needs("pdflatex")
def test_latex_compiles(cli, tmp_path):
    assert latex_compiles(cli("table", "--format", "latex").out, tmp_path)


@pytest.mark.parametrize(
    ("name", "mark"), [("a.png", b"PNG"), ("a.svg", b"<svg"), ("a.PDF", b"%PDF")]
)
def test_plots(cli, name, mark):
    assert cli("table", "--plot", name, "--output", "table.txt").out == ""
    assert mark in Path(name).read_bytes()[:400]
    assert "0.6147696737" in Path("table.txt").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("0", "at least 1"),
        ("-3", "at least 1"),
        ("8-1", "reversed"),
        ("two", "'two' is not a k"),
        ("1000001", "limit"),
        ("1-99999999999999", "limit of 10,000 rows"),
        ("2 --digits 0", "digits"),
        ("2 --digits 5000", "limit"),
        ("201 --method closed-form", "limit of 200"),
        ("2 --jobs 0", "--jobs"),
        ("2 --digit 3", "no such option"),
        ("100000 --plot a.gif", ".png"),
        ("100000 --output missing/a.txt", "does not exist"),
    ],
)
def test_bad_requests_exit_2(cli, arguments, cause):
    assert cli("table", *arguments.split()).refused(cause)


def test_jobs_and_methods_agree(cli):
    assert (
        cli("table", "--jobs", 2).out
        == cli("table", "--method", "closed-form").out
        == cli("table").out
    )


def test_a_rerun_reuses_certificates_and_keeps_the_finer_ones(cli, monkeypatch):
    first = cli("table", "--digits", 20, "--certificates", "out").out
    coarse = cli("table").out
    saved = {path: path.read_bytes() for path in Path("out").iterdir()}
    assert len(saved) == 8
    monkeypatch.setattr(rows, "searched_ratio", None)  # a search would now crash
    assert cli("table", "--digits", 20, "--certificates", "out").out == first
    assert cli("table", "--certificates", "out").out == coarse
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == saved


def test_a_coarser_certificate_is_replaced(cli):
    cli("table", 2, "--digits", 4, "--certificates", "out")
    assert "0.6147696737" in cli("table", 2, "--certificates", "out").out
    assert json.loads(Path("out/ratio-000002.json").read_text())["lower"] == "0.6147696737"


@pytest.mark.parametrize("damage", ["edited", "truncated", "misplaced"])
def test_a_damaged_certificate_is_set_aside_and_never_believed(cli, damage):
    honest = cli("table", "2-3", "--certificates", "out").out
    file = Path("out/ratio-000002.json")
    damaged = {
        "edited": file.read_text().replace("0.61476", "0.61477"),
        "truncated": file.read_text()[:50],
        "misplaced": Path("out/ratio-000003.json").read_text(),
    }[damage]
    file.write_text(damaged)
    run = cli("table", "2-3", "--certificates", "out")
    assert run.out == honest
    assert "ratio-000002.json is invalid" in run.err
    assert Path("out/ratio-000002.json.rejected").read_text() == damaged
    assert cli("check", file).code == 0


def test_a_hundred_rows_at_30_digits_check(cli):
    table = cli("table", "1-100", "--digits", 30, "--certificates", "out", "--format", "json").json
    gammas = [Fraction(row["gamma"]["lower"]) for row in table["rows"]]
    assert gammas == sorted(set(gammas))
    assert cli("check", *Path("out").glob("*.json")).out.endswith(
        "100 of 100 valid, by the arb back end.\n"
    )


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_keeps_the_finished_certificates(cli, jobs):
    command = ["table", "2-4,90000-90003", "--certificates", "out", "--jobs", jobs]
    with running(*command, stderr=subprocess.PIPE) as process:
        while len(list(Path().glob("out/*.json"))) < 3 and process.poll() is None:
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 130
    assert b"Traceback" not in errors
    assert cli("check", *Path("out").iterdir()).out.endswith("3 of 3 valid, by the arb back end.\n")


def test_a_terminal_gets_a_progress_bar_on_stderr():
    reader, writer = pty.openpty()
    run = subprocess.run(
        [sys.executable, "-m", "certify", "table", "--format", "json"],
        stdout=subprocess.PIPE,
        stderr=writer,
        env={**os.environ, "TERM": "xterm"},
        timeout=60,
    )
    shown = os.read(reader, 10_000)
    os.close(reader)
    os.close(writer)
    assert b"certifying" in shown
    assert len(json.loads(run.stdout)["rows"]) == 8


def test_a_table_loads_no_heavy_library():
    loaded = python("-X", "importtime", "-m", "certify", "table").stderr
    assert "flint" in loaded
    assert not [name for name in ("sympy", "matplotlib", "highspy", "mpmath") if name in loaded]
