"""The page on trust and the import contract name the same trusted code."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_page_lists_what_the_contract_guards():
    page = (ROOT / "docs" / "reference" / "trust.md").read_text(encoding="utf-8")
    section = page.partition("## For every result in Python")[2].partition("\n## ")[0]
    listed = re.findall(r"^\| `(certify/\w+)` \|", section, re.MULTILINE)
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    (contract,) = (
        contract
        for contract in settings["tool"]["importlinter"]["contracts"]
        if contract["name"].startswith("The trusted code")
    )
    assert sorted(name.replace("/", ".") for name in listed) == sorted(contract["source_modules"])
