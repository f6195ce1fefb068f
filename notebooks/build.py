"""Execute the scripts in source/ and store them as notebooks. With --check, only compare."""

import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).parent


def executed(script: Path) -> nbformat.NotebookNode:
    notebook = jupytext.read(script)
    with tempfile.TemporaryDirectory() as scratch:
        client = NotebookClient(notebook, kernel_name="python3", record_timing=False, timeout=600)
        client.execute(cwd=scratch)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{number}", {}
    return notebook


def words(notebook: nbformat.NotebookNode) -> list[str]:
    """Return the sources and the printed text. Images differ between machines."""
    found = []
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        # Where a stream is cut into outputs depends on timing, so the parts are joined.
        printed = "".join(output.get("text", "") for output in outputs)
        shown = [output.data.get("text/markdown", "") for output in outputs if "data" in output]
        found += [cell.source, printed, *shown]
    return found


def main() -> None:
    for script in sorted((FOLDER / "source").glob("*.py")):
        notebook, stored = executed(script), FOLDER / f"{script.stem}.ipynb"
        if "--check" not in sys.argv:
            nbformat.write(notebook, stored)
        elif words(notebook) != words(nbformat.read(stored, as_version=4)):
            sys.exit(f"{stored.name} is stale; run make notebooks")
        print(f"ran {stored.name}")


if __name__ == "__main__":
    main()
