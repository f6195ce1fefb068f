import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp

from certify import UndecidedError, verify
from certify.check.algebra.certificate import ObligationCertificate
from certify.check.algebra.statement import Statement
from certify.ledger.catalogue import CLAIMS
from certify.ledger.claim import step
from certify.ledger.claims import adaptive, explicit, instances, ratios, unit_density
from certify.ledger.obligations.multipliers import prove
from derivations.obligations import duals, k_unit, knapsack
from derivations.obligations.language import ordered


@pytest.fixture(scope="module")
def ledger():
    return verify()


def ids(ledger, status):
    return {verdict.id for verdict in ledger.claims if verdict.status == status}


def with_step(monkeypatch, name, *supports):
    steps = [*CLAIMS[name].steps, step("One more.", *supports)]
    monkeypatch.setitem(CLAIMS, name, replace(CLAIMS[name], steps=steps))


def test_every_released_id_has_an_entry():
    counts = {"theorem": 5, "lemma": 14, "proposition": 3, "claim": 1, "example": 1, "table": 1}
    named = (
        "theorem-2-proof lemma-1-proof lemma-2-proof algorithm-1 adaptive-order beats-alaei "
        "discretisation euler-bound increasing-in-k recursions two-thirds unit-density "
        "unit-density-start routing"
    )
    numbered = {f"{kind}-{n + 1}" for kind, count in counts.items() for n in range(count)}
    assert numbered | set(named.split()) == {name for name in CLAIMS if CLAIMS[name].in_paper}


def test_the_verdicts(ledger):
    assert not ids(ledger, "failed") and not ledger.supporting
    assert (
        ids(ledger, "erratum") == {v.id for v in ledger.claims if v.erratum} == {"adaptive-order"}
    )
    assert not ids(ledger, "checked")
    kinds = {note.kind for verdict in ledger.claims for note in verdict.notes}
    assert kinds == {"typo", "rounding", "assumption", "gap"}
    assert verify(["Lemma 2", "lemma_2"]).claims[0] in ledger.claims


def test_what_is_proved_rests_on_proofs_and_principles_alone(ledger):
    proved = ids(ledger, "proved")
    for verdict in ledger.claims:
        assert verdict.id not in proved or set(verdict.rests_on) <= proved | set(ledger.principles)
    assert not re.search(r"Lemma|Theorem \d|Algorithm|best-fit|θ|γ", str(ledger.principles))


def test_the_adaptive_witnesses(ledger):
    (witness,) = (verdict.erratum.witness for verdict in ledger.claims if verdict.erratum)
    assert "probability 18/85" in witness and "probability 101/210" in witness
    assert sum(a.chance * a.size for a in adaptive.KNAPSACK) <= 4
    assert sum(a.chance for a in adaptive.TWO_UNITS) <= 2


def test_a_false_obligation_fails_all_that_rests_on_it_and_nothing_else(monkeypatch):
    with_step(
        monkeypatch, "lemma-4", replace(knapsack.SHORT_LOAD, given=knapsack.SHORT_LOAD.given[1:])
    )
    found = verify(["theorem-3", "lemma-5", "unit-density", "theorem-1"])
    assert ids(found, "failed") == {"theorem-3", "unit-density"}
    assert "rests on theorem-5" in found.claims[0].evidence
    assert "short-load failed: it is false at" in found.render()


@pytest.mark.parametrize("forgery", ["no cases", "another statement"])
def test_the_search_is_not_trusted(monkeypatch, forgery):
    def forged(statement):
        if forgery == "no cases":
            return ObligationCertificate(statement, {})
        return prove(Statement.from_json(k_unit.ORDER.to_json()))

    monkeypatch.setattr("certify.ledger.run.prove", forged)
    assert verify("lemma-4").claims[0].status == "failed"


def test_resting_on_a_check_is_only_a_check(monkeypatch):
    monkeypatch.setitem(CLAIMS, "lemma-12", replace(CLAIMS["lemma-12"], basis="instances"))
    with_step(monkeypatch, "lemma-8", "lemma-12")
    assert [v.status for v in verify(["lemma-6", "lemma-7"]).claims] == ["checked", "proved"]


@pytest.mark.parametrize("cited", ["lemma-6", "lemma-8", "adaptive-order"])
def test_a_circle_or_an_erratum_proves_nothing(monkeypatch, cited):
    with_step(monkeypatch, "lemma-8", cited)
    assert verify("lemma-8").claims[0].status == "failed"


def test_a_failure_of_lemma_11_reaches_those_that_use_its_dual(monkeypatch):
    with_step(monkeypatch, "lemma-11", replace(duals.EXPLICIT_SIGNS, given=[ordered(0, duals.S)]))
    assert ids(verify([f"lemma-{n}" for n in range(9, 15)]), "failed") == {
        "lemma-11",
        "lemma-12",
        "lemma-14",
    }


def test_lemma_14_can_fail_on_its_own(monkeypatch):
    """A negative price in the first block breaks only a constraint that is not tight."""
    honest = explicit.PrintedDual.__init__

    def damaged(dual, solution):
        honest(dual, solution)
        if dual.k > 1:
            dual.beta = (*dual.beta[:-1], (Fraction(-9), *dual.beta[-1][1:]))

    monkeypatch.setattr(explicit.PrintedDual, "__init__", damaged)
    assert ids(verify([f"lemma-{n}" for n in range(9, 15)]), "failed") == {"lemma-14"}


@pytest.mark.parametrize(
    ("name", "owner", "attribute", "false", "reason"),
    [
        ("table-1", ratios, "TABLE_1", ratios.TABLE_1 | {"tight": "0.5000 0.6146"}, "is 0.6146"),
        ("unit-density", unit_density, "PRINTED_RATIO", "0.3558", "maximum lies"),
        ("unit-density-start", unit_density, "PRINTED_START", "0.3975", "maximiser lies"),
        ("proposition-1", instances, "PRINTED_BOUND", "0.6268", "bound lies"),
        ("beats-alaei", ratios, "alaei", ratios.correlation_gap, "not strictly"),
        ("lemma-12", explicit.PrintedDual, "_phi", lambda *_: Fraction(1), "equations fail"),
        ("lemma-13", explicit.PrintedDual, "_chains", lambda *_: Fraction(1), "equations fail"),
        ("adaptive-order", adaptive, "KNAPSACK", adaptive.KNAPSACK[::-1], "keep the guarantee"),
    ],
)
def test_a_false_variant_fails(monkeypatch, name, owner, attribute, false, reason):
    monkeypatch.setattr(owner, attribute, false)
    (verdict,) = verify(name).claims
    assert verdict.status == "failed" and reason in verdict.evidence


def test_a_wrong_limit_fails(monkeypatch):
    with_step(monkeypatch, "theorem-4", instances.derives("theorem-4", "L", 1 / (3 + sp.exp(-1))))
    assert "gives 1/(3 + e^(−2))" in verify("theorem-4").claims[0].evidence


def test_another_seed_gives_other_instances_and_the_same_status():
    first, second = (verify("lemma-12", seed=seed).claims[0] for seed in (0, 1))
    assert first.status == second.status and first.evidence != second.evidence


def test_only_a_failure_exits_1(cli, monkeypatch):
    def undecided(_):
        raise UndecidedError("<not> decided")

    assert cli("verify", "adaptive-order", "two-thirds").code == 0
    with_step(monkeypatch, "two-thirds", undecided)
    run = cli("verify", "two-thirds", "--format", "json")
    assert (run.code, run.json["claims"][0]["status"]) == (1, "failed")
    assert "&lt;not&gt;" in cli("verify", "two-thirds", "--format", "html").out


def test_the_report_opens_with_the_totals_and_the_one_finding(ledger):
    totals, finding, *_ = ledger.render().split("\n\n")
    assert "38 proved, 0 checked, 1 erratum, 0 failed" in totals and "adaptive-order" in finding


def test_one_claim_is_printed_step_by_step_with_what_it_rests_on(cli):
    text = cli("verify", "theorem-3").out
    assert text.index("  1. Suppose") < text.index("paired-levels") < text.index("invariant-small")
    assert "A reader checks" in text and "Principle, induction" in text and "$" not in text
    found = cli("verify", "theorem-3", "--format", "json").json
    assert [[v["id"] for v in found[key]] for key in ("claims", "supporting")] == [
        ["theorem-3"],
        ["theorem-5", "lemma-4"],
    ]
    assert {"basis", "rests_on", "notes", "erratum"} < set(found["claims"][0])


def test_the_certificates_check(cli):
    assert cli("verify", "table-1", "unit-density", "--certificates", "out").code == 0
    assert cli("check", *Path("out").iterdir()).code == 0
    assert Path(f"out/obligation-{k_unit.SPLITTING.name}.json").exists()


def test_the_page_is_self_contained_and_its_links_lead_somewhere(ledger):
    page = ledger.render("html")
    assert page.count('src="data:image/png;base64,') == page.count("src=") == 3
    assert "http" not in re.sub(r"base64,[^\"]*", "", page) and "<script" not in page
    assert {f"#{name}" for name in re.findall(r' id="(.*?)"', page)} >= set(
        re.findall(r'href="(.*?)"', page)
    )
    assert page.count("<svg") > 1 and page.count("<math") > 500 and "\\" not in page


def test_listing_and_unknown_ids(cli):
    listed = cli("verify", "--list", "--format", "json").json["claims"]
    assert [entry["id"] for entry in listed] == list(CLAIMS)
    assert "adaptive-order" in cli("verify", "--list").out
    assert "## two-thirds" in cli("verify", "two-thirds", "--format", "markdown").out
    assert cli("verify", "theorm-3").refused("did you mean 'theorem-3'")
    assert cli("verify", "--seed", -1).refused("seed")
