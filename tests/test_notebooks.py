"""What is stored. `make notebooks CHECK=--check` executes them."""

import json
import re
from pathlib import Path

import pytest

import certify
import derivations

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


def test_all_six_are_stored():
    assert [path.name[0] for path in NOTEBOOKS] == list("123456")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_reads_without_running(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    prose, code = (
        "".join("".join(c["source"]) + "\n" for c in cells if c["cell_type"] == kind)
        for kind in ("markdown", "code")
    )
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert (
        "?**" in "".join(cells[0]["source"]) and "## Exercises" in prose and "## Answers" in prose
    )
    assert any(output.get("data", {}).get("image/png") for output in outputs)
    assert not [output for output in outputs if output.get("name") == "stderr"]
    words = json.dumps([{**o.get("data", o), "image/png": None} for o in outputs])
    assert not re.search(r"/(home|root|tmp|usr|work|Users)/|site-packages", words)
    for package in (certify, derivations):
        assert set(re.findall(rf"\b{package.__name__}\.(\w+)", code)) <= set(package.__all__)
    assert not re.search(r"from (certify|derivations)|\._", code)
