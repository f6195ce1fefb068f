"""What is stored, and each hand-written helper. `make notebooks CHECK=--check` executes them."""

import ast
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

import certify
import derivations

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


def test_all_are_stored():
    assert [path.name[0] for path in NOTEBOOKS] == list("12345678")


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


def helpers(number):
    """Run only the imports, constants and functions of a notebook's script."""
    (script,) = (NOTEBOOKS[0].parent / "source").glob(f"{number}-*.py")
    tree, names = ast.parse(script.read_text(encoding="utf-8")), {}
    tree.body = [
        node
        for node in tree.body
        if isinstance(node, ast.FunctionDef | ast.Import | ast.ImportFrom)
        or ast.unparse(node).startswith(("p = ", "EXCESS = "))
    ]
    exec(compile(tree, script.name, "exec"), names)
    return names


def test_the_second_notebooks_magician():
    play = helpers(2)["play"]
    for theta in (Fraction(n, 14) for n in range(13)):
        assert play(theta) == 1 - sum(certify.magician_solution([0.5] * 4, 2, theta).x[1][:3])
    greedy = certify.simulate(
        [{"probability": 0.5, "reward": 1}] * 4, capacity=2, policies="greedy"
    )
    assert (
        play(1)
        == Fraction(1, 2)
        == pytest.approx(greedy.policies[0].served[3] / greedy.arrived[3], abs=0.03)
    )
    assert play(Fraction(5, 7)) == (14 - 11 * Fraction(5, 7)) / 8


@pytest.mark.parametrize("k", [2, 5, 12])
def test_the_fourth_notebooks_floats(k):
    names, ratio = helpers(4), certify.tight_ratio(k, 12)
    root = names["bisect"](lambda theta: names["excess"](k, theta), 0.0, 1.0)
    areas = names["areas"]([0, *map(float, ratio.certificate.breakpoints), k])
    assert [root, *(1 / (1 + area) for area in areas)] == pytest.approx(
        [ratio.lower] * (k + 1), abs=1e-9
    )


@pytest.mark.parametrize("rewards", [(1, 2, 3, 4), (9, 1, 5, 2, 7), (3,)])
def test_the_fifth_notebooks_induction(rewards):
    rows = [{"probability": 0.5, "reward": reward} for reward in rewards]
    assert helpers(5)["best_online"](rewards) == certify.value(rows, capacity=2).online


@pytest.mark.parametrize("d", [Fraction(1, 4), Fraction(9, 20)])
def test_the_eighth_notebooks_trap(d):
    names = helpers(8)
    worth = certify.value(names["trap"](d, 7))
    assert (worth.online, worth.relaxation) == (max(names["by_hand"](d, 7)), 1)


def test_the_first_notebooks_flight():
    names = helpers(1)
    names["fares"] = certify.example_path("fares")
    assert certify.read_instance(names["flight"](200)) == certify.read_instance(names["fares"])
    assert certify.value(names["flight"](20)).relaxation.upper == Fraction(8425, 10)
