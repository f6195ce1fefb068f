"""The site's tables and certificates, as the product computes and checks them, and the citation."""

import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import yaml

import certify

RATIO_UNITS, RATIO_DIGITS = 1000, 20
PROPHET_UNITS, PROPHET_DIGITS = 100, 10


class Results:
    """Both tables. Certificates that an earlier build left in `folder` are checked and reused."""

    def __init__(self, folder: Path) -> None:
        self._ratio_folder, self._prophet_folder = folder / "ratio", folder / "prophet"
        with ProcessPoolExecutor() as pool:
            self._ratios = certify.ratio_table(
                f"1-{RATIO_UNITS}", RATIO_DIGITS, executor=pool, certificates=self._ratio_folder
            )
            self._prophet = certify.ratio_table(
                f"1-{PROPHET_UNITS}",
                PROPHET_DIGITS,
                prophet=True,
                executor=pool,
                certificates=self._prophet_folder,
            )

    def write_files(self, source: Path) -> None:
        """Write the data of the lookup, and the files to download."""
        rows = self._ratios.to_json()["rows"]
        for row, other in zip(rows, self._prophet.to_json()["rows"], strict=False):
            row["prophet"] = other["prophet"]
        (source / "static" / "ratios.js").write_text(f"const RATIOS = {json.dumps(rows)};\n")
        for name, table in (("ratios", self._ratios), ("prophet-ratios", self._prophet)):
            for suffix, form in (("csv", "csv"), ("tex", "latex")):
                (source / f"{name}.{suffix}").write_text(table.render(form), encoding="utf-8")
        with ZipFile(source / "certificates.zip", "w", ZIP_DEFLATED) as archive:
            for file in (
                *sorted(self._ratio_folder.glob("ratio-*.json")),
                *sorted(self._prophet_folder.glob("prophet-ratio-*.json")),
            ):
                archive.write(file, file.name)

    def downloads(self) -> str:
        """Return the list of those files, in Markdown."""
        return (
            f"- $\\gamma^*_k$ for $k \\le {RATIO_UNITS}$, to {RATIO_DIGITS} digits: "
            "[CSV](ratios.csv) or [LaTeX](ratios.tex).\n"
            f"- The ratio against the prophet for $k \\le {PROPHET_UNITS}$, to {PROPHET_DIGITS} "
            "digits: [CSV](prophet-ratios.csv) or [LaTeX](prophet-ratios.tex).\n"
            "- The certificates for both ratios, one for each $k$: "
            "[a zip archive](certificates.zip).\n"
        )


def _entry(kind: str, key: str, fields: dict[str, object]) -> str:
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items())
    return f"@{kind}{{{key},\n{lines}}}\n"


def citation(file: Path) -> str:
    """Return the paper and the software of a CITATION.cff as BibTeX, in a block of Markdown."""
    software = yaml.safe_load(file.read_text(encoding="utf-8"))
    (paper,) = software["references"]
    authors = [f"{author['family-names']}, {author['given-names']}" for author in paper["authors"]]
    article = {"author": " and ".join(authors), "title": paper["title"], "number": paper["issue"]}
    article |= {name: paper[name] for name in ("journal", "volume", "year", "doi")}
    program = {
        "author": f"{{{software['authors'][0]['name']}}}",
        "title": software["title"],
        "note": f"Version {software['version']}",
    }
    entries = _entry("article", "JiangMaZhang", article), _entry("misc", "ocrs-certify", program)
    return "```bibtex\n" + "\n".join(entries) + "```\n"
