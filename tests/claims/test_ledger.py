import operator
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp

from certify import UndecidedError, verify
from certify.check.knapsack.best_fit import ExactLaw
from certify.claims.ledger import CLAIMS
from certify.claims.ratios import TABLE_1
from certify.claims.run import Run
from docs.generate import pages


def worst_fit(problem, gammas):
    """Algorithm 3, but on the emptiest paths first."""
    law, masses = ExactLaw(problem.lattice.points), {0: Fraction(1)}
    for query, sizes, gamma in zip(problem.queries, problem.lattice.sizes, gammas, strict=True):
        moved = dict(masses)
        for (chance, _), size in zip(query, sizes, strict=True):
            left = gamma
            for x in sorted(x for x in masses if x + size <= law.capacity):
                taken = min(left, masses[x])
                moved[x] -= chance * taken
                moved[x + size] = moved.get(x + size, 0) + chance * taken
                left -= taken
        masses = moved
        law.unit = int(sp.ilcm(1, *(mass.denominator for mass in masses.values())))
        law.masses = {x: int(mass * law.unit) for x, mass in masses.items()}
        yield [], law


# A false variant of each entry, and words from the failure that it must cause.
CONTROLS = {
    "theorem-1": ({"offset": Fraction(1, 10**30)}, "does not solve"),
    "theorem-2": ({"error": Fraction(1, 10**9)}, "at the lower bound"),
    "theorem-2-proof": ({"queries_left": 0}, "corrected equation"),
    "theorem-3": ({"error": Fraction(1, 100)}, "does not admit"),
    "theorem-4": ({"limit": 1 / (3 + sp.exp(-1))}, "double limit"),
    "theorem-5": ({"weight": Fraction(1, 2)}, "Theorem 5"),
    "proposition-1": ({"corrected": "0.626901"}, "at best"),
    "proposition-2": ({"limit": Fraction(1, 5)}, "the limit is 1/4"),
    "proposition-3": ({"limit": (1 - sp.exp(-1)) / 2}, "the limit"),
    "lemma-1": ({"feasible": operator.ge}, "infeasible"),
    "lemma-1-proof": ({"corrected": operator.gt}, "corrected inequality"),
    "lemma-2": ({"relation": operator.ge}, "other way"),
    "lemma-2-proof": ({"shift": 1}, "corrected indices"),
    "lemma-3": ({"steps": worst_fit}, "invariant"),
    "lemma-4": ({"steps": worst_fit}, "invariant"),
    "lemma-5": ({"factor": Fraction(101, 100)}, "constraint of OP"),
    "lemma-6": ({"within": operator.lt}, "misjudges"),
    "lemma-7": ({"rises": operator.le}, "running sum"),
    "lemma-8": ({"sign": operator.gt}, "wrong sign"),
    "lemma-9": ({"order": operator.le}, "inequalities fail"),
    "lemma-10": ({"extra": 1}, "it fails"),
    "lemma-11": ({"sign": operator.le}, "signs fail"),
    "lemma-12": ({"when": operator.ge}, "equations fail"),
    "lemma-13": ({"extra": 1}, "equations fail"),
    "lemma-14": ({"sign": operator.le}, "inequalities fail"),
    "claim-1": ({"order": operator.ge}, "out of order"),
    "example-1": ({"utilisation": Fraction(2, 3)}, "7/12"),
    "table-1": (
        {"printed": TABLE_1 | {"tight": TABLE_1["tight"].replace("6148", "6147")}},
        "0.6147",
    ),
    "algorithm-1": ({"saturate": False}, "another solution"),
    "adaptive-order": ({"fixed_order_reacts": True}, "B is not served"),
    "beats-alaei": ({"first": 1}, "not strictly"),
    "discretisation": ({"share": lambda k: Fraction(9 * k, 9 * k + 1)}, "loses more|not feasible"),
    "euler-bound": ({"factor": Fraction(1, 10**4)}, "false that the bound"),
    "increasing-in-k": ({"order": operator.gt}, "out of order"),
    "recursions": ({"sign": 1}, "the ODE gives"),
    "two-thirds": ({"value": Fraction(3, 4)}, "optimum is 2/3"),
    "unit-density": ({"printed": "0.3558"}, "maximum lies"),
    "unit-density-start": ({"printed": "0.3976"}, "maximiser lies"),
}


@pytest.fixture(scope="module")
def run():
    return Run()


@pytest.fixture(scope="module")
def ledger():
    return verify()


@pytest.mark.parametrize("name", CLAIMS)
def test_a_false_variant_fails(run, name):
    variant, reason = CONTROLS[name]
    verdict = CLAIMS[name].judge(run, **variant)
    assert verdict.status == "failed"
    assert re.search(reason, verdict.evidence)


def test_every_numbered_statement_has_an_entry():
    counts = {"theorem": 5, "lemma": 14, "proposition": 3, "claim": 1, "example": 1, "table": 1}
    assert {f"{kind}-{n + 1}" for kind, count in counts.items() for n in range(count)} <= set(
        CLAIMS
    )


def test_the_verdicts(ledger):
    def ids(condition):
        return {verdict.id for verdict in ledger.claims if condition(verdict)}

    assert not ids(lambda v: v.status == "failed")
    assert ids(lambda v: v.status == "proved") == {
        "proposition-3",
        "recursions",
        "two-thirds",
        "unit-density",
    }
    assert ids(lambda v: v.erratum and not v.erratum.conclusion_stands) == {
        "proposition-1",
        "adaptive-order",
    }
    assert ids(lambda v: v.erratum) == ids(lambda v: v.status == "erratum")
    assert verify(["Lemma 2", "lemma_2"]).claims[0] in ledger.claims


def test_the_generated_pages_are_current(ledger):
    for name, text in pages(ledger).items():
        stored = (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")
        assert stored == text, f"docs/{name} is stale; run make docs"


def test_another_seed_gives_other_instances_and_the_same_statuses(ledger):
    other = verify(seed=1)
    assert [v.status for v in other.claims] == [v.status for v in ledger.claims]
    assert other.claims != ledger.claims


def test_only_a_failure_exits_1(cli, monkeypatch):
    def undecided(_):
        raise UndecidedError("<not> decided")

    assert cli("verify", "theorem-1", "two-thirds").code == 0
    monkeypatch.setitem(CLAIMS, "two-thirds", replace(CLAIMS["two-thirds"], check=undecided))
    run = cli("verify", "two-thirds", "--format", "json")
    assert (run.code, run.json["claims"][0]["status"]) == (1, "failed")
    assert "&lt;not&gt;" in cli("verify", "two-thirds", "--format", "html").out


def test_the_certificates_check(cli):
    assert cli("verify", "theorem-1", "table-1", "unit-density", "--certificates", "out").code == 0
    assert cli("check", *Path("out").iterdir()).out.endswith(
        "11 of 11 valid, by the arb back end.\n"
    )


def test_the_page_is_self_contained(cli):
    page = cli("verify", "theorem-1", "table-1", "lemma-3", "lemma-4", "--format", "html").out
    assert page.count('src="data:image/png;base64,') == page.count("src=") == 3
    assert "href=" not in page and "<script" not in page


def test_listing_and_unknown_ids(cli):
    assert [c["id"] for c in cli("verify", "--list", "--format", "json").json["claims"]] == list(
        CLAIMS
    )
    assert "adaptive-order" in cli("verify", "--list").out
    assert "## two-thirds" in cli("verify", "two-thirds", "--format", "markdown").out
    assert cli("verify", "theorm-3").refused("did you mean 'theorem-3'")
    assert cli("verify", "--seed", -1).refused("seed")
