"""Forecasts as books and booking systems state them. The figures are from a program in floats."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify import InputError, RoutedPolicy, read_instance
from tests.tools import CASES

FORECASTS = CASES / "forecasts"


@pytest.fixture
def valued(cli):
    def run(name, *options, capacity=100, format="json"):
        given = ("--capacity", capacity) if capacity else ()
        return cli("value", FORECASTS / name, *given, *options, "--format", format)

    return run


def words(run):
    return " ".join(run.out.split())


def levels(report):
    return [entry["protect"] for entry in report["protection_levels"]]


@pytest.mark.parametrize(
    ("name", "options", "capacity", "online", "protected"),
    [
        ("extreme-fares.csv", "", None, None, [184, 0]),
        ("ample-seats.csv", "", None, 18090, [11, 0]),
        ("protection-in-minutes.csv", "", None, 8808.201, [22, 0]),
        ("highest-fare-first.csv", "", 100, 22799.998, [0, 0, 0]),
        ("highest-fare-first.csv", "--order fare", 100, 21774.875, [63, 18, 0]),
        ("demand-with-sd.csv", "", 100, 22436.435, [65, 0]),
        ("demand-with-sd.csv", "--demand poisson", 100, 25096.57, [45, 0]),
        ("textbook-form.csv", "--order fare", 100, 20374.087, [67, 17, 0]),
        ("sd-taken-for-demand.csv", "", 100, 20374.087, [67, 17, 0]),
        ("mean-heading.csv", "", 100, 21774.875, [63, 18, 0]),
        ("poisson-cell.csv", "", 100, 16942.015, [22, 0]),
    ],
)
def test_values_and_levels(valued, cli, name, options, capacity, online, protected):
    report = valued(name, *options.split(), "--certificate", "c.json", capacity=capacity).json
    assert levels(report) == protected
    lower, upper = (float(report["online"][end]) for end in ("lower", "upper"))
    assert lower == pytest.approx(online or upper, abs=0.005) == upper
    assert cli("check", "c.json").code == cli("check", "c.json", "--backend", "mpmath").code == 0


@pytest.mark.parametrize(
    ("name", "notice"),
    [
        ("highest-fare-first.csv", "give --order fare"),
        ("average-row.csv", "row 5 ('Average') may summarise"),
        ("demand-repeat-no-query.csv", "is repeated by itself"),
        ("repeats-heading.csv", "--column repeat='repeats'"),
        ("demand-in-percent.csv", "a share is not a count"),
        ("revenue-total.csv", "the reward is 'rate' times the demand"),
        ("demand-histogram.csv", "a histogram of demand cannot be stated"),
        ("exponential-rate.csv", "if that is a rate, write exponential(200)"),
        ("thousands-in-law.csv", "if they mark thousands"),
    ],
)
def test_another_model_is_named(valued, name, notice):
    assert notice in " ".join(valued(name).json["notices"])


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("fare,demand (last year)\n1,2", "'last year' in the heading"),
        ("fare,demand,variance\n1,2,9", "add a column 'sd'"),
        ("fare,demand\n1,0.6\n2,0.4", "sum to 1"),
        ("fare,demand\n1,0.6\n2,0.395", "sum to about 1"),
        ("fare,demand\n1,60%\n2,30", "a demand is a percentage"),
        ("rate,revenue,demand\n10,301,30\n20,200,10", "to within 0.5% in the 2 rows compared"),
        ("fare,demand (%)\n1,60\n2,30", "a share is not a count"),
        ("p,reward,periods\n1,2,30", "--column repeat='periods'"),
        ("p,reward,amount\n0.5,2,4\n0.25,2,8", "'amount' times the probability"),
        ("fare,demand,sd\n1,2.6,0", "rounded to the nearest whole number"),
        ("resource,fare,demand\na,1,2\na,9,3\nMean,5,2.5", "about the mean"),
        ("p,reward\n1,exponential(1.500)", "if they mark thousands"),
    ],
)
def test_other_tables_of_each_kind(tmp_path, text, notice):
    (tmp_path / "t.csv").write_text(text)
    assert notice in " ".join(read_instance(tmp_path / "t.csv", 5).notices)


def test_what_is_plain_or_chosen_gets_no_notice(valued):
    assert certify.value(certify.example_path("fares")).notices == ()
    for order in ("table", "fare"):
        assert "--order" not in " ".join(
            valued("textbook-form.csv", "--order", order).json["notices"]
        )
    levels = [
        {"query": 1, "outcome": name, "p": "1/3", "reward": n}
        for n, name in enumerate(["low", "high", "average"])
    ]
    assert read_instance(levels, 1).notices == ("read 'p' as probability",)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("cumulative.csv", "not each row's own demand"),
        ("repeat-inf.csv", "the repeat 'inf' must be a finite whole number"),
        ("law-without-probability.csv", "add a column 'probability' of 1"),
        ("columns-with-scalar.json", "'capacity' is a single value"),
        ("columns-unknown-names.json", "the column 'reward' is missing; the header has 'fares'"),
        ("classes-across.csv", "transpose it"),
    ],
)
def test_an_error_names_the_true_cause(valued, name, cause):
    assert valued(name).refused(cause)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("query,fare,demand,sd\n1,1,2,1\n1,2,2,1", {}, "mingle.*--demand poisson"),
        ("fare,demand,sd,size\n1,2,1,1\n2,2,1,2", {}, "several sizes"),
        ("fare,demand,sd,resource\n1,2,1,a\n2,2,1,b", {}, "several resources"),
        ("fare,demand,sd\nexponential(1),2,1", {}, "a reward is continuous"),
        ("fare,demand,sd\n1,2,-1", {}, "the sd '-1' is negative"),
        ("fare,demand,sd\n1,2,wide", {}, "sd: 'wide' is not a number"),
        ('fare,demand\n1,"Normal(20, 5)"', {}, "add a column 'sd'"),
        ("p,reward\n1,Exp(2)", {}, "may give a rate or a mean"),
        ("fare,requests\n1,2", {}, "--column demand=HEADING"),
        ("query,fare,demand\n1,1,2\n1,2,2", {"order": "fare"}, "has several outcomes"),
        ("fare,demand\n1,2", {"order": "price"}, "unknown order"),
        ("fare,demand\n1,2", {"demand": "gamma"}, "unknown demand"),
    ],
)
def test_what_cannot_be_meant_is_refused(tmp_path, text, options, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_instance(tmp_path / "t.csv", 5, **options)


@pytest.mark.parametrize("mean", ["demand", "Mean", "lambda", "forecast", "μ", "Demand (mean)"])
@pytest.mark.parametrize(
    "sd", ["sd", "SD", "Std. Dev.", "stdev", "σ", "demand_sd", "standard deviation"]
)
def test_the_headings_of_a_mean_and_a_deviation(mean, sd):
    plain = read_instance({"fare": [1], "demand": [20], "sd": [5]}, 9)
    assert read_instance({"fare": [1], mean: [20], sd: [5]}, 9) == plain
    assert plain.deviations == (5,) and read_instance(plain.to_json()["rows"]) == plain


@pytest.mark.parametrize("law", ["U(0,1)", "Unif[0,1]"])
def test_a_short_name_for_the_uniform_law(valued, law):
    found = certify.value([{"probability": 1, "repeat": 3, "reward": law}], capacity=1)
    assert found.online.lower == found.online.upper == Fraction("0.6953125")
    assert valued("law-abbreviated.csv", capacity=1).json["online"] == found.online.to_json()


def test_a_column_of_repeats_under_its_own_heading(valued):
    online = valued("repeats-heading.csv", "--column", "repeat=repeats").json["online"]
    assert float(Fraction(online)) == pytest.approx(23138.72, abs=0.005)


def test_the_opening_says_what_a_law_means(valued):
    text = words(valued("exponential-range.csv", capacity=1, format="text"))
    assert "exponential(110) has the mean 110, and no upper limit" in text and "to 110" not in text
    assert (
        "has the mean 0.005" in valued("exponential-rate.csv", capacity=1).json["read"]["laws"][0]
    )


def test_levels_in_minutes_are_given_both_ways(valued):
    text = words(valued("protection-in-minutes.csv", capacity=None, format="text"))
    assert "early 120 22 330" in text and "A level counts bookings, each of size 15" in text


def test_a_part_of_a_seat_does_not_count_toward_a_level(valued):
    text = words(valued("poisson-cell.csv", capacity=23.5, format="text"))
    assert "Q 120 22" in text and "while more whole units are left than its level" in text
    seats = RoutedPolicy(read_instance(FORECASTS / "poisson-cell.csv", 23.5), "bid-price")
    assert [bool(seats.offer("Q")) for _ in range(2)] == [True, False]


def test_a_shortened_table_says_how_to_get_the_rest(valued):
    count = len(valued("mingled-fares.csv").json["thresholds"])
    assert f"30 of {count:,} lines" in words(valued("mingled-fares.csv", format="text"))
    whole = valued("mingled-fares.csv", "--decisions", format="csv").out
    assert len(whole.splitlines()) == count + 1


def test_the_die_has_one_threshold(cli):
    run = cli("simulate", "--example", "die", "--prices", "p.csv", "--format", "json")
    written = [
        row["least_reward"] for row in csv.DictReader(Path("p.csv").read_text().splitlines())
    ]
    assert (
        written == [line["least_reward"] for line in run.json["thresholds"]] == ["4.25", "3.5", "0"]
    )


def test_a_class_or_a_sure_query_is_offered_by_its_name():
    seats = RoutedPolicy(read_instance(FORECASTS / "poisson-cell.csv", 23), "bid-price")
    assert [bool(seats.offer(name)) for name in "QQY"] == [True, False, True]
    with pytest.raises(InputError, match=r"unknown query 'B'$"):
        seats.offer("B")
    die = RoutedPolicy(read_instance(certify.example_path("die")), "bid-price")
    faces = [outcome.name for outcome in read_instance(certify.example_path("die")).outcomes[:6]]
    assert [bool(die.offer("roll", faces[n - 1])) for n in (4, 4)] == [False, True]
    seldom = RoutedPolicy(read_instance([{"query": "q", "p": 0.5, "reward": 1, "repeat": 3}], 1))
    with pytest.raises(InputError, match="such as 'q#1'"):
        seldom.offer("q")


def test_a_mapping_of_columns_is_read_as_its_json_is(tmp_path):
    columns = {"fare": [120, 400], "demand": [90, 20]}
    (tmp_path / "t.json").write_text(json.dumps(columns))
    assert read_instance(columns, 100) == read_instance(tmp_path / "t.json", 100)
    assert certify.value(columns, capacity=100).protection_levels[0].protect == 22


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("slow-bins.json", None),
        ("slow-fare-class.json", None),
        ("slow-bins-digits.json", "another instance"),
        ("slow-online-digits.json", "past the limit"),
        ("slow-refusal.json", "past the limit"),
    ],
)
def test_a_small_certificate_is_answered_or_refused(cli, name, reason):
    (result,) = cli("check", FORECASTS / name, "--format", "json").json["results"]
    assert result["valid"] if reason is None else reason in result["reason"]


def test_a_thousand_seats(valued, cli):
    online = valued("thousand-seats.csv", "--certificate", "c.json", capacity=None).json["online"]
    assert 0.99 * float(online["upper"]) <= float(online["lower"]) <= 42_125
    assert json.loads(Path("c.json").read_text())["coarse"] and cli("check", "c.json").code == 0


def test_the_plot_marks_each_level(valued, cli):
    assert valued("textbook-form.csv", "--order", "fare", "--plot", "p.svg").code == 0
    assert "protect 67" in Path("p.svg").read_text()
    assert valued("mingled-fares.csv", "--plot", "p.png").refused("mingle")
