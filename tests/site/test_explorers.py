"""Both explorers work from the keyboard, and their estimates agree with the library."""

import random
from fractions import Fraction
from itertools import accumulate

import pytest

import certify


@pytest.mark.parametrize("k", [1, 2, 3, 7, 12])
def test_the_magicians_ratio_is_the_librarys(visit, k):
    estimate = visit("explorers/magician.html").evaluate(f"estimatedRatio({k})")
    assert estimate == pytest.approx(float(certify.tight_ratio(k).lower), abs=1e-5)


@pytest.mark.parametrize(("k", "theta"), [(2, "0.6"), (4, "0.7")])
def test_the_magicians_levels_are_those_of_many_small_queries(visit, k, theta):
    page = visit("explorers/magician.html")
    history = page.evaluate(f"magicianLevels({k}, {theta})")
    count = len(history) - 1
    served = certify.magician_solution([Fraction(k, count)] * count, k, theta).x
    for level, chances in enumerate(served):
        exact = list(accumulate(map(float, chances), initial=0))
        assert [levels[level] for levels in history] == pytest.approx(exact, abs=2e-3)


def test_the_last_level_overflows_just_past_the_ratio(visit):
    page = visit("explorers/magician.html")
    page.focus("#magician-k")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Tab")
    for _ in range(200):
        if "promise is kept" not in page.inner_text("#magician-verdict"):
            break
        page.keyboard.press("ArrowRight")
    theta = Fraction(page.inner_text("#magician-theta-shown"))
    assert 0 < theta - certify.tight_ratio(4).upper < Fraction(1, 1000)
    assert "estimate" in page.inner_text("#magician-verdict")

    page.keyboard.press("Tab")
    page.keyboard.press("Home")
    assert "0.000, 0.000, 0.000, 0.000" in page.inner_text("#magician-levels")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_function("document.getElementById('magician-time').value > 3")


@pytest.mark.parametrize("seed", range(12))
def test_best_fit_takes_the_librarys_steps(visit, seed):
    rng = random.Random(seed)
    queries = [(rng.randint(1, 30) / 100, rng.randint(1, 12)) for _ in range(8)]
    gamma = int(certify.best_fit(queries, capacity=12).gamma_max * 100) / 100
    page, given = visit("explorers/best-fit.html"), [{"chance": p, "size": d} for p, d in queries]
    steps = page.evaluate(f"bestFit({given}, 12, {gamma})")
    exact = certify.best_fit(queries, gamma, capacity=12)
    for step, (rule,), (_, law) in zip(steps, exact.thresholds, exact.laws(), strict=True):
        assert (step["threshold"], step["tie"]) == pytest.approx((rule.threshold, float(rule.tie)))
        assert step["after"] == pytest.approx([float(law.get(x, 0)) for x in range(13)], abs=1e-12)
    assert page.evaluate(f"bestFit({given}, 12, {gamma + 0.011}).at(-1).fails")


def test_stepping_through_best_fit(visit):
    page = visit("explorers/best-fit.html")
    page.focus("#fit-next")
    for query in range(1, 7):
        assert page.inner_text("#fit-verdict").startswith(f"Query {query} of 6")
        assert page.locator("#fit-thresholds tr").count() == query
        page.keyboard.press("Enter")
    assert "All 6 queries were served" in page.inner_text("#fit-verdict")
    for key in ("Shift+Tab", "Shift+Tab", "End"):  # the highest γ
        page.keyboard.press(key)
    assert "the promise is broken" in page.inner_text("#fit-verdict")


@pytest.mark.parametrize("line", ["0.5", "2 3", "0.5 11", "0.5 2.5", "<b> 1", "0.5 2 7"])
def test_a_bad_query_is_named(visit, line):
    page = visit("explorers/best-fit.html")
    page.fill("#fit-queries", f"0.5 1\n{line}")
    assert page.inner_text("#fit-verdict").startswith("Query 2 needs")
