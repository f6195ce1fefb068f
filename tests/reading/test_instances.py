import csv
import datetime
import json
import pickle
from fractions import Fraction
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from certify import InputError, read_instance
from certify.reading import sheets

SAMPLE = Path(__file__).parents[1] / "samples" / "instance-v1.csv"
TEXT = SAMPLE.read_text(encoding="utf-8")
RECORDS = list(csv.DictReader(TEXT.splitlines()))


@pytest.fixture
def read(tmp_path):
    def from_content(content, name="demand.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_instance(tmp_path / name, **options)

    return from_content


def test_the_saved_sample_opens_whole():
    instance = read_instance(SAMPLE)
    assert instance.resources == (("Dr Müller", 240), ("dr-b", 180))
    assert instance.queries == (
        ("1", (("short", 0.5, ((0, 15, 15), (1, 1250.5, 20))), ("long", 0.25, ((0, 60, 60),)))),
        ("2", (("short", 0.125, ((1, 7.5, 20),)),)),
    )
    assert pickle.loads(pickle.dumps(instance)) == instance


SEMICOLONS = TEXT.replace(",", ";").replace(".", ",")
FORMS = {
    **{
        name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "tsv": TEXT.replace(",", "\t"),
    "semicolons": SEMICOLONS,
    "grouped semicolons": SEMICOLONS.replace("1250", "1.250"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "headers": TEXT.replace("probability", " Probability ").replace("size", "SIZE"),
    "spaces": TEXT.replace(",", " , "),
    "quotes": TEXT.replace("dr-b", ' "dr-b" ').replace("1250.5", '"$1,250.50"'),
    "extra columns": "".join(f"note,{line},,\n" for line in TEXT.splitlines()),
    "blank rows": "\n" + TEXT.replace("\n", "\n,,,,,,\n\n"),
    "title": "Probability\nDemand, week 3; draft\n\n" + TEXT,
    "spellings": TEXT.replace("0.5,D", "1/2,D").replace("0.25", "25%").replace("0.125", "1.25E-1"),
    "capacity once": TEXT.replace("60,240", "60,"),
    "json": json.dumps(RECORDS),
    "json numbers": pd.read_csv(SAMPLE).to_json(orient="records"),
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(read, form):
    assert read(FORMS[form]) == read_instance(SAMPLE)


def test_workbooks_frames_and_mappings(tmp_path):
    frame = pd.read_csv(SAMPLE)
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"notes": ["none"]}).to_excel(book, sheet_name="Cover")
        frame.to_excel(book, sheet_name="Demand", startrow=3)
    sources = (
        tmp_path / "a.xlsx",
        frame,
        frame.convert_dtypes(),
        iter(RECORDS),
        frame.to_dict("records"),
    )
    assert [read_instance(source) for source in sources] == [read_instance(SAMPLE)] * 5


def test_floats_are_read_as_they_print():
    frame = pd.DataFrame({"probability": [0.1], "reward": [0.3]}, dtype="float32")
    for source in (frame, [{"probability": 0.1, "reward": 0.3}]):
        (outcome,) = read_instance(source, 1).queries[0].outcomes
        assert (outcome.probability, outcome.options[0].reward) == (
            Fraction(1, 10),
            Fraction(3, 10),
        )


def test_optional_columns(read):
    instance = read("probability,reward\n1/2,3\n1,4\n", capacity=2)
    assert [[o.options for o in q.outcomes] for q in instance.queries] == [
        [((0, 3, 1),)],
        [((0, 4, 1),)],
    ]
    (query,) = read("query,probability,reward\nq,1/2,3\nq,1/2,4\n", capacity=2).queries
    assert len(query.outcomes) == 2


def test_given_capacities_override_the_table():
    assert [r.capacity for r in read_instance(SAMPLE, {"dr-b": "99.5"}).resources] == [240, 99.5]
    assert [r.capacity for r in read_instance(SAMPLE, 70).resources] == [70, 70]
    with pytest.raises(InputError, match="unknown resource 'drb'; did you mean 'dr-b'"):
        read_instance(SAMPLE, {"drb": 5})


def test_an_option_too_large_is_left_out_with_a_notice():
    instance = read_instance(SAMPLE, 30)
    assert instance.queries[0].outcomes[1].options == ()
    assert len(instance.notices) == 1 and "row 4" in instance.notices[0]


def test_rounding_is_scaled_with_one_notice(read):
    rows = "".join(f"{q},0.5,1\n{q},0.500000001,1\n" for q in "ab")
    instance = read("query,probability,reward\n" + rows, capacity=1)
    assert [sum(o.probability for o in q.outcomes) for q in instance.queries] == [1, 1]
    assert len(instance.notices) == 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("reward", "gain", "'reward' is missing; the header has .*'gain'.*--column"),
        ("size", "Reward", "row 1: the column 'reward' appears twice"),
        ("7.5", "-7.5", "row 5: the reward '-7.5' is negative"),
        ("7.5", "many", "row 5: reward: 'many' is not a number"),
        ("7.5", "", "row 5: reward: it is blank"),
        ("7.5", "nan", "row 5: reward"),
        ("7.5", "1e999999999", "row 5: reward: the exponent"),
        ("7.5", "7,5", "row 5: it has more cells"),
        ("7.5", '"7.5', "row 5: a quote"),
        ("7.5,20", "7.5,-1", "row 5: the size '-1' is negative"),
        ("0.5,dr-b", "0.4,dr-b", "row 3: outcome 'short' of query '1' .* row 2 has 1/2"),
        ("60,240", "60,241", "row 4: the capacity of 'Dr Müller' is 241, but row 2"),
        ("0.25", "0.500000002", "row 4: the probabilities of query '1' sum to 1.000000002"),
        (",180", ",", "row 3: the resource 'dr-b' has no capacity"),
        ("2,short", ",short", "row 5: query: it is blank"),
        pytest.param(TEXT, "", "empty", id="empty"),
        pytest.param(TEXT, TEXT.splitlines()[0], "no rows", id="header"),
        pytest.param(TEXT, "PK\x03\x04 cut", "not a readable xlsx", id="zip"),
        pytest.param(TEXT, '[{"probability": 1', "truncated", id="json"),
        pytest.param(TEXT, '[{"probability": NaN, "reward": 1}]', "row 1: probability", id="nan"),
        pytest.param(TEXT, "probability;reward\n1;1.250", "row 2: .*ambiguous", id="point"),
        pytest.param(TEXT, 'probability,reward\n1,"1,250"', "row 2: .*ambiguous", id="comma"),
    ],
)
def test_errors_name_the_file_row_and_cause(read, old, new, message):
    with pytest.raises(InputError, match=rf"demand\.csv: .*{message}"):
        read(TEXT.replace(old, new))


def test_doubtful_names_get_a_notice(read):
    assert (
        read(TEXT.encode("cp1252")).notices == read(TEXT.replace("r M", "r\xa0M", 1)).notices == ()
    )
    assert "Windows-1252" in read(TEXT.replace("Müller", "Волкова").encode("cp1251")).notices[0]
    assert (
        "'DR-B' and 'dr-b' count as different" in read(TEXT.replace("dr-b", "DR-B", 1)).notices[0]
    )


def test_a_stray_nul_does_not_make_a_file_utf_16(read):
    assert len(read(TEXT.replace("long", "long\0")).queries) == 2


def test_a_fraction_that_a_spreadsheet_made_a_date(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["probability", "reward"])
    book.active.append([datetime.datetime(2024, 1, 2), 1])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="row 2: probability: it is a date"):
        read_instance(tmp_path / "a.xlsx", 1)


def test_an_endless_input_is_refused(monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 100)
    with pytest.raises(InputError, match="limit of 100 rows"):
        read_instance(iter(lambda: RECORDS[0], None))
