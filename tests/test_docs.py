"""Every example in the README and the docs runs, and every link and public name is there."""

import doctest
import inspect
import json
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import certify
import derivations
from docs.tools.api import INTERNAL
from docs.tools.generate import pages
from tests.tools import python

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (certify, derivations)
    for name in package.__all__
}
API_PAGE = (ROOT / "docs" / "reference" / "api.md").read_text(encoding="utf-8")
LISTED = re.findall(r"^\.\. auto\w+:: (\S+)$", API_PAGE, re.MULTILINE)
RESULTS = [pkgutil.resolve_name(name) for name in LISTED if name not in PUBLIC]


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
        elif language == "bat":
            assert re.fullmatch(r"[^\n]*certify table\n[^\n]*pytest -q\n", text)  # as make does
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


def test_the_contents_list_every_page_and_notebook():
    index = ROOT / "docs" / "index.md"
    contents = index.read_text(encoding="utf-8").partition("## Contents")[2]
    listed = {(index.parent / name).resolve() for name in re.findall(r"\]\((.+)\)", contents)}
    assert listed == {*PAGES[1:], *(ROOT / "notebooks").glob("*.ipynb")} - {index}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_is_listed_with_an_example(name):
    """The example must run with no names but the public ones."""
    if callable(PUBLIC[name]):
        names = {full.partition(".")[2]: value for full, value in PUBLIC.items()}
        example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
        failed, attempted = doctest.DocTestRunner().run(example)
        assert name in LISTED and attempted and not failed
    else:
        assert re.search(f"^>>> .*{name}", API_PAGE, re.MULTILINE)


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
