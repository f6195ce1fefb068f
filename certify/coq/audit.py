"""A build is not enough: a theorem must say what we claim, and assume nothing ours."""

import hashlib
import re

from certify.check.certificate import require
from certify.coq.library import Library
from certify.errors import ProofError

# The hash of Statements.v. Whoever changes a definition there must change this too.
STATEMENTS_SHA256 = "270c7cf4555c9275f5ede3170733af777b9274d5371f76ebb69a828a68e57888"

# Coq 8 keeps its standard library under `Coq`. Rocq 9 divides it into `Stdlib` and `Corelib`.
_STANDARD = re.compile(
    r"(Coq|Stdlib)\.Reals\.ClassicalDedekindReals\.sig_(forall|not)_dec"
    r"|(Coq|Stdlib)\.Logic\.FunctionalExtensionality\.functional_extensionality_dep"
    r"|(Coq|Stdlib)\.Logic\.Classical_Prop\.classic"
    r"|Coq\.Numbers\.Cyclic\.Int63\.(PrimInt63|Uint63|Sint63)\.\w+"
    r"|Corelib\.Numbers\.Cyclic\.Int63\.(PrimInt63|Uint63Axioms|Sint63Axioms)\.\w+"
    r"|(Coq|Corelib)\.Floats\.(PrimFloat|FloatAxioms)(\.\w+)+"
)


def require_our_statements(library: Library) -> None:
    """Raise unless the definitions are those that the reports put into words."""
    digest = hashlib.sha256(library.sources["Statements.v"].encode()).hexdigest()
    require(digest == STATEMENTS_SHA256, "Statements.v is not the file that was released")


def _short_names(printed: str) -> list[str]:
    """Read what `Print Assumptions` printed. A line that is not understood is a failure."""
    heading, *lines = printed.strip().splitlines() or [""]
    require(
        heading == "Axioms:" or (heading == "Closed under the global context" and not lines),
        f"Coq reports: {heading or 'nothing'}",
    )
    names = []
    for line in lines:
        if not line[:1].isspace():  # an indented line goes on with a type
            named = re.fullmatch(r"([\w.']+)( :( .*)?)?", line)
            if named is None:
                raise ProofError(f"Coq reports: {line}")
            names.append(named[1])
    return names


def assumptions(library: Library, module: str, term: str) -> tuple[str, ...]:
    """Return the full names of all that a term assumes, or raise unless each one is standard.

    The term may be `theorem : statement`, and Coq then checks that statement too.
    """
    require_our_statements(library)
    opening = f"Require Ocrs.{module}.\n"  # with no Import, so that no notation of ours applies
    printed = library.run(f"{opening}Definition audited := ({term}).\nPrint Assumptions audited.\n")
    short = _short_names(printed)
    # A module of ours could borrow a standard one's short name.
    located = library.run(opening + "".join(f"About {name}.\n" for name in short))
    full = re.findall(r"^Expands to: Constant\s+(\S+)$", located, re.MULTILINE)
    require(len(full) == len(short), "Coq did not give the full name of each assumption")
    foreign = [name for name in full if not _STANDARD.fullmatch(name)]
    require(not foreign, f"it assumes {', '.join(foreign)}")
    return tuple(sorted(full))
