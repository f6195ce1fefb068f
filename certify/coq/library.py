"""The sources of the Coq library, and their build in the user's cache folder."""

import hashlib
import tempfile
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_path

from certify.coq import compiler
from certify.errors import ProofError, UnavailableError
from certify.progress import tracked


def shipped_sources() -> dict[str, str]:
    """Return the text of each file by its name, each after those that it uses."""
    package = find_spec("derivations")  # importing it would load SymPy
    if package is None or package.origin is None:
        raise UnavailableError("the package `derivations` is missing; install ocrs-certify again")
    folder = Path(package.origin).with_name("formal")
    names = [word for word in (folder / "_CoqProject").read_text().split() if word.endswith(".v")]
    return {name: (folder / name).read_text(encoding="utf-8") for name in names}


class Library:
    """Sources, and the folder for their build. Any change to them or to Coq gives a new folder."""

    def __init__(self, sources: Mapping[str, str] | None = None) -> None:
        self.sources = sources or shipped_sources()
        self.version, installed = compiler.installation()
        key = repr((self.version, installed, list(self.sources.items())))
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        self.folder = user_cache_path("ocrs-certify").absolute() / f"coq-{digest}"

    def build(self, last: str = "Main.v") -> None:
        """Compile the files up to `last`, apart from those that an earlier run finished."""
        names = list(self.sources)
        missing = [
            n for n in names[: names.index(last) + 1] if not (self.folder / f"{n}o").exists()
        ]
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            for name in tracked(missing, "building the Coq library"):
                self._compile(name)
        except OSError as error:
            raise UnavailableError(
                f"{self.folder}: cannot build the Coq library here: {error.strerror}; "
                f"make sure that you can write to {self.folder.parent}"
            ) from None

    def _compile(self, name: str) -> None:
        """A file enters the cache whole, so an interruption or a second process does no harm."""
        target = self.folder / f"{name}o"
        with tempfile.TemporaryDirectory(dir=self.folder.parent) as draft:
            try:
                compiler.compile_in(Path(draft), name, self.sources[name], self.folder)
            except ProofError as error:
                raise ProofError(
                    f"Coq {self.version} refused {name}: {self._told(error)}"
                ) from None
            if not target.exists():
                Path(draft, target.name).replace(target)

    def _told(self, error: ProofError) -> str:
        damaged = ".vo" in str(error) or "inconsistent assumptions" in str(error)
        return f"{error} Delete {self.folder} to build afresh." if damaged else str(error)

    def run(self, script: str) -> str:
        """Return what Coq prints for a script that uses the built files. A refusal raises."""
        try:
            return compiler.run_script(f"Set Printing Width 10000.\n{script}", self.folder)
        except ProofError as error:
            raise ProofError(self._told(error)) from None
