"""The door to Coq: finding it, and compiling one file."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from certify.errors import ProofError, UnavailableError

PACKAGES = "coq libcoq-coquelicot libcoq-interval libcoq-bignums"

_NEEDED = ("Coquelicot.Coquelicot", "Interval.Tactic", "Bignums.BigZ.BigZ")
_ADVICE = (
    f"On Debian or Ubuntu run `sudo apt-get install {PACKAGES}`. "
    "Elsewhere use opam. First add the Rocq project's own repository, `rocq-released`, with the "
    "`opam repo add` line of that project's installation guide. Then run "
    "`opam install coq coq-coquelicot coq-interval coq-bignums`"
)


def _coqc(*arguments: str, folder: Path | None = None) -> str:
    program = shutil.which("coqc")
    if program is None:
        raise UnavailableError(f"this needs Coq, and coqc is not on the PATH. {_ADVICE}")
    try:
        run = subprocess.run(
            [program, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise UnavailableError(f"cannot run {program}: {error.strerror}. {_ADVICE}") from None
    if run.returncode:
        said = " ".join(run.stderr.rpartition("Error:")[2].split())
        raise ProofError(said[:300] or f"coqc stopped with the code {run.returncode}")
    return run.stdout


def compile_in(folder: Path, name: str, source: str, library: Path) -> str:
    """Compile a file of `Ocrs` in `folder`, and return what Coq printed. A refusal raises.

    `library` holds the compiled files that it may use.
    """
    (folder / name).write_text(source, encoding="utf-8")
    return _coqc(
        "-q", "-noglob", "-Q", str(library), "Ocrs", "-Q", ".", "Ocrs", name, folder=folder
    )


def run_script(source: str, library: Path) -> str:
    """The same for a file that is not kept."""
    with tempfile.TemporaryDirectory() as folder:
        return compile_in(Path(folder), "Script.v", source, library)


def installation() -> tuple[str, str]:
    """Return Coq's version, and a text that changes when a library that we need is replaced."""
    script = "".join(f"Locate Library {name}.\n" for name in _NEEDED)
    try:
        version = _coqc("--print-version").partition(" ")[0]
        with tempfile.TemporaryDirectory() as empty:
            found = run_script(f"Set Printing Width 10000.\n{script}", Path(empty))
    except ProofError as error:
        raise UnavailableError(
            f"Coq or one of its libraries is not usable: {error} {_ADVICE}"
        ) from None
    names = re.findall(r"(?:is bound to|has been loaded from)\s+file\s+(.*\.vo)", found)
    files = [Path(name) for name in names]
    if len(files) != len(_NEEDED):
        raise UnavailableError(f"Coq lacks Coquelicot, Interval or Bignums. {_ADVICE}")
    return version, repr([(str(file), file.stat().st_mtime_ns) for file in files])
