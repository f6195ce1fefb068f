"""Programs outside the test process."""

import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest

from certify import InputError
from certify.coq import compiler

CASES = Path(__file__).with_name("cases")


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def python(*arguments, stdin=None, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        **options,
    )


def latex_compiles(source, folder):
    """Whether pdflatex accepts a document, or a fragment inside one."""
    if r"\documentclass" not in source:
        preamble = r"\documentclass{article}\usepackage{amsmath,booktabs}\begin{document}"
        source = f"{preamble}\n{source}\n\\end{{document}}\n"
    (folder / "test.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "test.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, errors="replace", timeout=300)
    sys.stdout.write(run.stdout[-1500:])
    return run.returncode == 0


def table(*rows, header="probability,reward,size"):
    """Rows as mappings, from tuples in the order of a header."""
    return [dict(zip(header.split(","), row, strict=True)) for row in rows]


@contextmanager
def running(*arguments, **options):
    """Start `certify` as a terminal would, and kill it at the end or after two minutes."""
    with subprocess.Popen(
        [sys.executable, "-m", "certify", *arguments],
        start_new_session=True,
        # A test run in the background inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **options,
    ) as process:
        deadline = threading.Timer(120, process.kill)
        deadline.start()
        try:
            yield process
        finally:
            deadline.cancel()
            process.kill()


def _has_coq():
    try:
        return bool(compiler.installation())
    except InputError:
        return False


needs_coq = pytest.mark.skipif(not _has_coq(), reason="Coq or its libraries are not installed")
