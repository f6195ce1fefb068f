"""The sentences of a simulation's report are claims too."""

import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import example_path, simulate
from tests.strategies import instance_rows
from tests.tools import table


def words(report):
    return " ".join(report.render().split())


def test_a_policy_that_earns_nothing_is_not_called_unbeaten():
    text = words(simulate(example_path("seats"), gamma=0, runs=10))
    assert "magician earns nothing" in text and "no online baseline" not in text


def test_no_policy_is_said_to_stop_at_its_guarantee():
    report = simulate(example_path("clinic"), gamma="instance", runs=100)
    assert report.policies[0].share > report.policies[0].guarantee
    assert "no more than" not in words(report)


def test_a_tie_is_not_a_win_and_one_is_singular():
    text = words(simulate(table((1, 5, 1)), capacity=1, gamma="instance", runs=1))
    assert "no online baseline earns noticeably more than magician" in text
    assert "1 query, one resource; 1 run from" in text


@given(
    st.integers(1, 2).flatmap(lambda m: instance_rows("best-fit", m)), st.sampled_from([None, 0])
)
def test_each_comparison_follows_from_the_figures(rows, gamma):
    report = simulate(rows, runs=40, gamma="instance" if gamma is None else None)
    text, found = words(report), {result.name: result for result in report.policies}
    key = "expected" if "On this instance" in text else "mean"
    earned = {name: getattr(r, key) for name, r in found.items() if name != "prophet"}
    paper = report.policies[0].name
    if match := re.search(r"(\S+) earn\w+ ([\d.]+)% more than", text):
        assert earned[match[1]] == max(earned.values())
        assert float(match[2]) == pytest.approx(
            100 * earned[match[1]] / earned[paper] - 100, abs=0.051
        )
    elif "no online baseline" in text:
        assert earned[paper] == pytest.approx(max(earned.values()))
    else:
        assert max(earned.values()) > earned[paper] and ("nothing" in text or "slightly" in text)
    if match := re.search(r"Recommended: (\S+)\. .* at least ([\d.]+) in", text):
        assert (
            Fraction(match[2]) <= found[match[1]].floor == max(r.floor or 0 for r in found.values())
        )
    else:
        assert not report.lp_bound.upper
