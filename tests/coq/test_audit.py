"""The audit passes the library as it is, and fails each way of cheating that still builds."""

import shutil

import pytest

import certify
from certify.coq import theorems
from certify.coq.library import Library
from tests.tools import needs_coq

pytestmark = needs_coq

EVERY_K = next(theorem for theorem in theorems.THEOREMS if theorem.name == "every_k_holds")
OPENING = "From Ocrs Require Import Statements.\nFrom Ocrs Require EveryK.\n"
HEAD = "Theorem every_k_holds : every_k.\n"
PROOF = "Proof. exact EveryK.simple_bound. Qed.\n"


@pytest.fixture
def changed(library, tmp_path, monkeypatch):
    """Return a library with another Main.v, which borrows the rest of the real build."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def make(main, **others):
        copy = Library({**library.sources, "Main.v": OPENING + main, **others})
        shutil.copytree(library.folder, copy.folder, ignore=shutil.ignore_patterns("Main.vo"))
        copy.build()
        return copy

    return make


def test_an_honest_proof_passes(changed):
    found = theorems.audited(changed(HEAD + PROOF), EVERY_K)
    assert (found.checked, found.failure) == (True, None)
    assert "Coq.Reals.ClassicalDedekindReals.sig_forall_dec" in found.assumptions


@pytest.mark.parametrize(
    ("main", "words"),
    [
        (f"Lemma gap : every_k. Admitted.\n{HEAD}Proof. exact gap. Qed.", "assumes Ocrs.Main.gap"),
        (f"Axiom wish : False.\n{HEAD}Proof. destruct wish. Qed.", "assumes Ocrs.Main.wish"),
        (
            "Module Classical_Prop. Axiom classic : False. End Classical_Prop.\n"
            f"{HEAD}Proof. destruct Classical_Prop.classic. Qed.",
            "assumes Ocrs.Main.Classical_Prop.classic",
        ),
        (
            "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking.\n"
            f"{HEAD}Proof. destruct (loop 0). Qed.",
            "assumed to be guarded",
        ),
        ("Theorem every_k_holds : every_k -> every_k. Proof. easy. Qed.", "expected to have type"),
        (f"Definition every_k := True.\n{HEAD}Proof. exact I. Qed.", "expected to have type"),
        ("", "not found"),
    ],
    ids=["admitted", "axiom", "disguised", "unguarded", "weakened", "shadowed", "absent"],
)
def test_a_cheat_fails(changed, main, words):
    found = theorems.audited(changed(main), EVERY_K)
    assert (found.checked, found.status, found.assumptions) == (False, "failed", None)
    assert words in found.failure


def test_a_weakened_definition_fails(changed, library):
    weaker = library.sources["Statements.v"].replace("(1 - 1 / sqrt (2 * INR k))", "0")
    found = theorems.audited(changed(HEAD + PROOF, **{"Statements.v": weaker}), EVERY_K)
    assert "Statements.v is not the file" in found.failure


def test_the_ledger_shows_what_coq_checked_and_fails_with_the_rest(changed, cli, monkeypatch):
    only_one = changed(HEAD + PROOF)
    monkeypatch.setattr("certify.ledger.verification.Library", lambda: only_one)
    monkeypatch.setattr(theorems, "THEOREMS", theorems.THEOREMS[3:5])
    run = cli("verify", "every-k", "never-falls", "--formal", "--format", "json")
    assert (run.code, run.json["formal"]["checked"]) == (1, False)
    assert [claim["formal"]["checked"] for claim in run.json["claims"]] == [True, False]
    assert [claim["formal"] for claim in run.json["claims"]] == run.json["formal"]["theorems"]
    text = certify.verify("every-k", formal=True).render()
    assert "checked 1 of 2 theorems" in text
    assert "every_k_holds (checked)" in text


def test_a_build_that_stops_keeps_its_finished_files(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    broken = Library({"First.v": "Definition a := 0.", "Main.v": "Goal False. auto. Qed."})
    found = theorems.audit(broken)
    assert not found.checked
    assert all("refused Main.v" in theorem.failure for theorem in found.theorems)
    assert [path.name for path in broken.folder.parent.rglob("*.*")] == ["First.vo"]
