"""The files of a Coq project that builds with `make` and no Python."""

from collections.abc import Sequence

from certify.coq.certificates import PROPHET, RATIO, Goal, opening
from certify.coq.compiler import PACKAGES
from certify.coq.library import shipped_sources
from certify.coq.theorems import THEOREMS
from certify.paper import PAPER

_MAKEFILE = """\
all: CoqMakefile
\t$(MAKE) -f CoqMakefile

%.vo: CoqMakefile
\t$(MAKE) -f CoqMakefile $@

clean: CoqMakefile
\t$(MAKE) -f CoqMakefile cleanall

CoqMakefile: _CoqProject
\tcoq_makefile -f _CoqProject -o $@

.PHONY: all clean
"""

_README = f"""\
# Coq proofs for *{PAPER}*

Made by ocrs-certify (MIT licence). Run `make -j2`, which takes a few minutes. It needs Coq with
Coquelicot, Interval and Bignums, and is tested with Coq 8.16 and 8.20. On Debian or Ubuntu:

    sudo apt-get install make {PACKAGES}

| file | what it holds |
|---|---|
| `Statements.v` | the game and the statements; the one file that you must read |
| `Main.v` | the theorems, each told in words |
| `Certificates.v` | any certificates, as theorems |
| `Audit.v` | checks each theorem against its statement, and prints what they assume |

`encloses k a b` means a ≤ γ\\*_k ≤ b. `encloses_prophet k a b` says the same of the best ratio
against the prophet with k units.

The assumptions that `make` prints should all come from Coq's standard library: the classical real
numbers (`ClassicalDedekindReals`, `FunctionalExtensionality`, `Classical_Prop`) and the machine's
numbers (`PrimInt63`, `Uint63`, `PrimFloat`, `FloatAxioms`).
"""


def _audit(names: Sequence[str]) -> str:
    terms = [f"Main.{t.name} : Statements.{t.name.removesuffix('_holds')}" for t in THEOREMS]
    terms += [f"Certificates.{name}" for name in names]
    return (
        "(* Each theorem has its statement, and together they assume only what is printed. *)\n\n"
        "From Ocrs Require Statements Main Certificates.\n\nDefinition everything :=\n"
        + "".join(f"  let _ := ({term}) in\n" for term in terms)
        + "  I.\n\nPrint Assumptions everything.\n"
    )


def project(goals: Sequence[Goal]) -> dict[str, str]:
    """Return each file's text by its name. The Makefile is last."""
    theorems: dict[str, str] = {}
    for number, goal in enumerate(goals, 1):
        name = f"{goal.checker.stem}_{goal.certificate.k:d}"
        name += f"_certificate_{number}" if name in theorems else ""
        theorems[name] = goal.theorem(name)
    files = shipped_sources()
    files["Certificates.v"] = (
        "(* Bounds on the tight ratios, each proved by running a verified checker. *)\n\n"
        + opening(RATIO, PROPHET)
        + "".join(theorems.values())
    )
    files["Audit.v"] = _audit(list(theorems))
    listing = "\n".join(["-Q . Ocrs", *files, ""])
    return {**files, "_CoqProject": listing, "README.md": _README, "Makefile": _MAKEFILE}
