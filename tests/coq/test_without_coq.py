"""What holds whether or not Coq is installed."""

import hashlib
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify.coq.audit import STATEMENTS_SHA256
from certify.coq.library import shipped_sources
from certify.coq.theorems import THEOREMS
from certify.ledger.catalogue import CLAIMS

SAMPLES = Path(__file__).parents[1] / "samples"


def test_the_sources_are_what_the_reports_name():
    sources = shipped_sources()
    assert hashlib.sha256(sources["Statements.v"].encode()).hexdigest() == STATEMENTS_SHA256
    stated = re.findall(r"^Theorem (\w+)_holds : \1\.$", sources["Main.v"], re.MULTILINE)
    assert [f"{name}_holds" for name in stated] == [theorem.name for theorem in THEOREMS]
    assert {name for theorem in THEOREMS for name in theorem.covers} <= set(CLAIMS)
    folder = Path(certify.__file__).parents[1] / "derivations" / "formal"
    assert {path.name for path in folder.glob("*.v")} == set(sources)
    # The audit sees only what a theorem uses.
    assert not re.findall(
        r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture)\b", "".join(sources.values())
    )


@pytest.mark.parametrize(
    "words", [("verify", "--formal"), ("check", "--backend", "coq", SAMPLES / "ratio-v1.json")]
)
def test_a_command_that_needs_coq_says_how_to_install_it(cli, monkeypatch, words):
    monkeypatch.setenv("PATH", "")
    assert cli(*words).refused("coqc", "apt-get install coq libcoq-coquelicot")


def test_an_entry_is_not_shown_as_checked_unless_coq_ran(cli):
    ledger = cli("verify", "every-k", "--format", "json").json
    assert ledger["formal"] is None
    theorem = ledger["claims"][0]["formal"]
    assert (theorem["name"], theorem["checked"]) == ("every_k_holds", False)
    assert "every_k_holds (not run" in cli("verify", "every-k").out


def test_an_export_holds_only_numbers_of_a_certificate(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    text = (SAMPLES / "ratio-v1.json").read_text().replace("{", '{"note": "Axiom wish.",', 1)
    Path("wish *).json").write_text(text)
    assert cli("export", "wish *).json", SAMPLES / "ratio-v1.json").code == 0
    script = Path("ocrs-coq/Certificates.v").read_text()
    assert len(set(re.findall(r"Theorem (\w+)", script))) == 2
    assert "wish" not in script
    assert cli("export").refused("ocrs-coq", "not empty")


def test_an_export_refuses_what_it_could_not_prove(cli):
    ratio = certify.tight_ratio(2).certificate
    certify.save_certificate(replace(ratio, lower=ratio.upper, upper=Fraction(1)), "false.json")
    run = cli("export", "false.json")
    assert (run.code, "false.json" in run.err) == (1, True)
    assert cli("export", SAMPLES / "lp-v1.json").refused("lp-v1.json", "only ocrs-certify/ratio")
    large = replace(ratio, k=5001, breakpoints=tuple(map(Fraction, range(1, 5001))))
    with pytest.raises(certify.InputError, match="up to k = 5,000"):
        certify.export_coq("ocrs-coq", [large])
    with pytest.raises(certify.InputError, match="at most 4,000 bits"):
        certify.export_coq("ocrs-coq", [replace(ratio, lower=ratio.lower + Fraction(1, 10**2000))])
    assert not Path("ocrs-coq").exists()
