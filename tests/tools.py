"""Programs outside the test process."""

import shutil
import subprocess
import sys

import pytest


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def python(*arguments):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=300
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
