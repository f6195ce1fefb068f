"""Every public result can be rendered, turned into JSON and pickled."""

import json
import pickle
import re
from fractions import Fraction

import pytest

import certify
from certify.knapsack.plot import knapsack_figure

QUERIES = [(1, "1/2"), (1, "1/3"), ("1/4", "1/2")]
SEATS = certify.example_path("seats")
RESULTS = {
    "ratio": lambda: certify.tight_ratio(2),
    "prophet bound": lambda: certify.prophet_bound(2),
    "table": lambda: certify.ratio_table(2),
    "row": lambda: certify.ratio_table(2).rows[0],
    "optimum": lambda: certify.solve_lp([0.5] * 4, 2),
    "feasible": lambda: certify.magician_solution([0.5] * 4, 2, 0.6),
    "infeasible": lambda: certify.magician_solution([0.5] * 4, 2, 0.9),
    "estimate": lambda: certify.estimate_lp([0.5] * 4, 2),
    "constants": certify.constants,
    "best-fit": lambda: certify.best_fit(QUERIES),
    "lattice": lambda: certify.estimate_best_fit(QUERIES),
    "enclosure": lambda: certify.best_ocrs(QUERIES),
    "paper's instance": lambda: certify.paper_instance("theorem-4"),
    "instance": lambda: certify.read_instance(SEATS),
    "simulation": lambda: certify.simulate(SEATS, runs=5),
    "policy": lambda: certify.simulate(SEATS, runs=5).policies[0],
    "value": lambda: certify.value(SEATS),
    "ledger": lambda: certify.verify("two-thirds"),
    "verdict": lambda: certify.verify("lemma-8").claims[0],
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_renders(name):
    result = pickle.loads(pickle.dumps(RESULTS[name]()))
    assert json.loads(result.render("json")) == result.to_json()
    assert all(result.render(form).strip() for form in ("text", "csv", "markdown", "latex", "html"))
    with pytest.raises(certify.InputError, match="unknown format"):
        result.render("pdf")


def test_an_instances_table_reads_back():
    clinic = certify.read_instance(certify.example_path("clinic"))
    assert certify.read_instance(clinic.to_json()["rows"]) == clinic


@pytest.mark.parametrize(
    "arguments",
    [
        "knapsack",
        "knapsack --example theorem-4 --optimal --horizon 9",
        "lp --uniform 9",
        "lp --p 1 --k 1",
    ],
)
def test_text_is_for_people(cli, arguments):
    text = cli(*arguments.split()).out
    *_, policy = re.split(r"─{9,}", text)
    assert not re.search(r"\d{4}/\d{4}", policy) and not re.search(
        r"\(exact\)|exactly ≈|\b1 \w+s\b(?<!is)", text
    )
    assert "lp" not in arguments or ("ξ is" in text and "breakpoints are" in text)


def test_the_default_plot_of_lemma_4_shows_masses_under_their_bounds():
    analysis = certify.best_fit(certify.paper_instance("example-1").queries)
    *lines, _ = knapsack_figure(analysis, Fraction(1)).axes[1].get_lines()
    for mass, bound in zip(lines[::2], lines[1::2], strict=True):
        assert (mass.get_ydata() <= bound.get_ydata()).all() and mass.get_ydata().max() > 0
