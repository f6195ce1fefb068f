"""Every example in the README and the docs runs, and every link and public name is there."""

import doctest
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest

import certify
from docs.api_page import INTERNAL, PUBLIC, RESULTS
from docs.tools.generate import pages
from tests.tools import python

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(
        r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def command(cli, line):
    program, *words = shlex.split(line, comments=True)
    assert program == "certify"
    run = cli(
        *(path for word in words for path in (sorted(Path().glob(word)) if "*" in word else [word]))
    )
    assert run.code == 0, f"{line}: {run.err}"
    return run.out


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_the_examples_run(cli, page):
    for language, text in blocks(page):
        if language == "sh":
            for line in text.splitlines():
                if not line.startswith("make "):  # CI runs those itself
                    command(cli, line)
        elif language == "console":
            line, shown = text.removeprefix("$ ").split("\n", 1)
            assert command(cli, line).startswith(shown.removesuffix("...\n"))
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif language == "python":
            Path("example.py").write_text(text, encoding="utf-8")
            run = python("example.py")
            assert (run.returncode, run.stderr) == (0, "")
        elif language == "json":
            assert certify.check_certificate(json.loads(text))
        else:
            assert language == "csv"
            Path("example.csv").write_text(text, encoding="utf-8")
            command(cli, "certify simulate example.csv")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [
        target for target in targets if "://" not in target and not (page.parent / target).exists()
    ] == []
    assert page.name == "README.md" or page.relative_to(ROOT).as_posix() in PAGES[0].read_text(
        encoding="utf-8"
    )


def test_the_generated_pages_are_current():
    for name, text in pages().items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == text, f"{name}: run make docs"


@pytest.mark.parametrize(
    "documented", [*filter(callable, PUBLIC.values()), *RESULTS], ids=lambda value: value.__name__
)
def test_each_argument_and_field_is_explained(documented):
    text = " ".join(kind.__doc__ or "" for kind in getattr(documented, "__mro__", [documented]))
    if inspect.isclass(documented) and issubclass(documented, Exception):
        assert documented.__doc__
    elif documented in RESULTS and not hasattr(documented, "__match_args__"):
        assert "Attributes:" in documented.__doc__
    else:
        names = set(inspect.signature(documented).parameters) - INTERNAL
        assert [name for name in names if f" {name}: " not in text and name[0] != "_"] == []


def test_one_version_everywhere():
    assert f'version = "{certify.__version__}"' in (ROOT / "pyproject.toml").read_text(
        encoding="utf-8"
    )
    assert f"version: {certify.__version__}" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
