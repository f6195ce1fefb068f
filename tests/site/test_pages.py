"""Every page loads cleanly, has its mathematics typeset, fits a phone, and has no dead link."""

import re
import shutil
from functools import cache
from html import unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

import certify
from certify.coq.theorems import THEOREMS
from certify.ledger.catalogue import CLAIMS

SITE = Path(__file__).parents[2] / "site"
PAGES = sorted(page.relative_to(SITE).as_posix() for page in SITE.rglob("*.html"))
PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, script, .coq").forEach((part) => part.remove());
    return article.textContent;
}"""


@cache
def source(path):
    return path.read_text(encoding="utf-8")


def test_the_site_is_built():
    assert {"index.html", "notebooks/1-prophet-inequality.html"} <= set(PAGES)
    assert ("coq/KUnits.html" in PAGES) == bool(shutil.which("coqdoc"))


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_no_dead_link(name):
    page, dead = SITE / name, []
    for address in re.findall(r'(?:href|src)="([^"]*)"', source(page)):
        parts = urlsplit(unescape(address))
        if not parts.scheme:
            target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
            anchor = f'id="{unquote(parts.fragment)}"'
            if not target.is_file() or (parts.fragment and anchor not in source(target)):
                dead.append(address)
    assert dead == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_and_fits_a_phone(visit, name):
    page = visit(name)
    page.set_viewport_size({"width": 375, "height": 700})
    assert re.findall(r"\$[^$]*[\\^_][^$]*\$|\\[a-z]{2,}|make site`", page.evaluate(PROSE)) == []
    page.wait_for_function("document.documentElement.scrollWidth <= 375", timeout=3000)


def test_the_browser_lays_out_a_fraction_in_our_font(visit):
    page = visit("mathematics/enclosure.html")
    above, below = (
        page.locator("mfrac").first.locator("> *").nth(n).bounding_box() for n in (0, 1)
    )
    assert above["y"] + above["height"] <= below["y"]
    assert page.evaluate("document.fonts.ready.then((all) => [...all].map((f) => f.status))") == [
        "loaded"
    ]


def test_the_lines_of_a_derivation_stand_one_below_the_other(visit):
    page = visit("notebooks/3-closed-forms.html")
    first, second = (page.locator("mtable").first.locator("mtr").nth(n) for n in (0, 1))
    assert first.bounding_box()["y"] < second.bounding_box()["y"]
    assert "&" not in "".join(page.locator("math").all_text_contents())


def test_the_search_finds_a_page(visit):
    page = visit("search.html?q=EMSR")
    page.locator("#search-results").get_by_text("Decide from a demand forecast").first.wait_for()


@pytest.mark.parametrize(
    ("name", "term"),
    [
        ("index.html", "prophet"),
        ("guides/forecasts.html", "protection-level"),
        ("guides/verify.html", "ledger"),
        ("notebooks/2-magician.html", "magician"),
    ],
)
def test_a_term_is_linked_once(visit, name, term):
    assert visit(name).locator(f'article a[href$="glossary.html#{term}"]').count() == 1


def test_each_claim_leads_to_its_argument_and_its_theorem(visit):
    page = visit("mathematics/claims.html")
    for name in CLAIMS:
        assert page.locator(f'td a[href="ledger.html#{name}"]').count() == 1
    for theorem in THEOREMS:
        assert page.locator("td a", has_text=theorem.name).count() >= len(theorem.covers)
    page = visit("mathematics/ledger.html")
    page.locator('.ledger-graph a[href="#theorem-2"]').click()
    assert "theorem_2_holds" in page.locator(":target a").all_inner_texts()


def test_the_reference_has_each_public_name_and_command(visit):
    page = visit("reference/api.html")
    for name in certify.__all__:
        assert ">>>" in page.locator(f'dt[id="certify.{name}"] + dd').inner_text()
    text = visit("reference/commands.html").locator("article").inner_text()
    assert "--worst-case FILE" in text and "static-threshold" in text
