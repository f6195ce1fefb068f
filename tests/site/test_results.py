"""The lookup and the downloads hold what the library certifies."""

import csv
import json
from fractions import Fraction
from pathlib import Path
from zipfile import ZipFile

import pytest

import certify

SITE = Path(__file__).parents[2] / "site"


def looked_up(visit, typed):
    page = visit("results.html")
    page.get_by_label("Units, k").focus()
    page.keyboard.press("ControlOrMeta+A")
    page.keyboard.type(typed)
    return page


def shown(result):
    bounds = result.enclosure.to_json()
    return f"≥ {bounds['lower']}\n≤ {bounds['upper']}"


@pytest.mark.parametrize("k", [1, 37, 100, 101, 1000])
def test_the_lookup_gives_the_certified_bounds(visit, k):
    page = looked_up(visit, str(k))
    assert page.inner_text("#lookup-gamma") == shown(certify.tight_ratio(k, 20))
    if k <= 100:
        assert page.inner_text("#lookup-prophet") == shown(certify.prophet_ratio(k, 10))
    else:
        assert "up to k = 100." in page.inner_text("#lookup-result")


@pytest.mark.parametrize("typed", ["0", "1001", "2.5", "-3", "1e2", "<b>7</b>"])
def test_another_k_gets_no_number(visit, typed):
    result = looked_up(visit, typed).inner_text("#lookup-result")
    assert result == "Type a whole number from 1 to 1000."


@pytest.mark.parametrize(("kind", "key"), [("ratio", "gamma"), ("prophet-ratio", "prophet")])
def test_the_archive_proves_the_tables(kind, key):
    (archive,) = SITE.rglob("certificates.zip")
    (table,) = SITE.rglob(f"{kind}s.csv")
    with ZipFile(archive) as certificates:
        assert len(certificates.namelist()) == 1100
        for row in list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))[::33]:
            saved = json.loads(certificates.read(f"{kind}-{int(row['k']):06}.json"))
            assert certify.check_certificate(saved)
            for end in ("lower", "upper"):
                assert Fraction(saved[end]) == Fraction(row[f"{key}_{end}"])


def test_the_citation_is_that_of_the_paper(visit):
    entry = visit("results.html").inner_text(".highlight-bibtex")
    assert "doi = {10.1287/opre.2022.0309}" in entry
    assert f"Version {certify.__version__}" in entry
