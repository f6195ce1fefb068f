import csv
from dataclasses import dataclass

import pytest

from certify import InputError
from certify.output.blocks import Table
from certify.output.files import write_whole
from certify.output.result import Report
from tests.tools import latex_compiles, needs

NAMES = ["=1+1", "[bold]a|b", "*$x_1$ & 50% #{~^}", r"\input{x}", "<script>", "a\x1b[2J\nb", "-5"]


@dataclass(repr=False)
class Names(Report):
    def _blocks(self):
        header, *rows = self._rows()
        return [Table(header, rows, labels=1), " ".join(NAMES)]

    def _rows(self):
        return [["name", "n"], *([name, "1"] for name in NAMES)]

    def to_json(self):
        return {"names": NAMES}


def test_text_stays_text():
    text = Names().render("text")
    assert "[bold]a|b" in text and "\x1b" not in text
    cells = [row[0] for row in csv.reader(Names().render("csv").splitlines())]
    assert (cells[1], cells[-1]) == ("'=1+1", "-5")
    assert r"| \[bold\]a\|b | 1 |" in Names().render("markdown")
    assert "<script>" not in Names().render("markdown") + Names().render("html")


@needs("pdflatex")
def test_text_stays_text_in_latex(tmp_path):
    assert latex_compiles(Names().render("latex"), tmp_path)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    file = tmp_path / "result.txt"
    write_whole(file, "old")

    def disk_full():
        yield "n"
        raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space left"):
        write_whole(file, disk_full())
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result.txt", "old")]
