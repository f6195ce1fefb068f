"""What holds whether or not Coq is installed."""

import hashlib
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import pytest

import certify
from certify.check.ratio.prophet_ratio import ProphetRatioCertificate
from certify.coq import compiler
from certify.coq.audit import STATEMENTS_SHA256, assumptions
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


@pytest.mark.parametrize(
    ("k", "time", "words"),
    [(201, 1, "up to k = 200"), (2, 1001, "times up to 1,000"), (200, 2**-200, "at most 111 bits")],
)
def test_the_limits_against_the_prophet(tmp_path, k, time, words):
    large = ProphetRatioCertificate(k, Fraction(0), Fraction(1), (Fraction(time),) * (k - 1))
    with pytest.raises(certify.InputError, match=words):
        certify.export_coq(tmp_path / "new", [large])


def test_the_released_statements_stand_word_for_word():
    released = shipped_sources()["Statements.v"].partition("\n(* ---- k units against the")[0]
    digest = hashlib.sha256(released.encode()).hexdigest()
    assert digest == "e199aed0321581bfc2ee275fbf2f95444dd904c21f83e94b5b4ec80bdf37b48b"


def test_each_file_opens_with_its_idea():
    sources = shipped_sources()
    del sources["Statements.v"]
    assert [name for name, text in sources.items() if not text.startswith("(** * ")] == []


ROCQ_9 = [
    "Stdlib.Reals.ClassicalDedekindReals.sig_forall_dec",
    "Stdlib.Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Stdlib.Logic.Classical_Prop.classic",
    "Corelib.Numbers.Cyclic.Int63.PrimInt63.int",
    "Corelib.Numbers.Cyclic.Int63.Uint63Axioms.add_spec",
    "Corelib.Floats.PrimFloat.float",
    "Corelib.Floats.FloatAxioms.add_spec",
]


def audit_of_written_output(full_names):
    """The output is written by hand after Rocq's sources. No Rocq 9 printed it."""
    short = [".".join(name.split(".")[-2:]) for name in full_names]
    printed = "Axioms:\n" + "".join(f"{name} :\n  Type\n" for name in short)
    about = "".join(
        f"x : Type\n\nExpands to: Constant {name}\nDeclared in library X\n" for name in full_names
    )
    library = SimpleNamespace(
        sources=shipped_sources(), run=lambda script: about if "About" in script else printed
    )
    return assumptions(library, "Main", "anything")


def test_the_audit_accepts_the_names_of_rocq_9():
    assert audit_of_written_output(ROCQ_9) == tuple(sorted(ROCQ_9))


@pytest.mark.parametrize(
    "foreign",
    [
        "Ocrs.Main.Stdlib.Logic.Classical_Prop.classic",
        "Stdlib.Logic.ProofIrrelevance.proof_irrelevance",
        "Corelib.Array.PrimArray.array",
        "Corelib.Logic.Classical_Prop.classic",
    ],
)
def test_the_audit_refuses_other_names_of_rocq_9(foreign):
    with pytest.raises(certify.ProofError, match=f"it assumes {foreign}$"):
        audit_of_written_output([*ROCQ_9, foreign])


@pytest.mark.parametrize("words", ["is bound to file", "has been loaded from file"])
def test_both_answers_to_locate_library_are_understood(tmp_path, monkeypatch, words):
    (file := tmp_path / "a folder" / "Some.vo").parent.mkdir()
    file.touch()
    monkeypatch.setattr(compiler, "_coqc", lambda *_: "8.20.1 5.3.0")
    monkeypatch.setattr(compiler, "run_script", lambda *_: f"Some {words}\n{file}\n" * 3)
    version, files = compiler.installation()
    assert (version, files.count("Some.vo")) == ("8.20.1", 3)
