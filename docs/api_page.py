"""The API page, from the docstrings of the public names and of the results that they return."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import certify
import derivations
from certify.coq import theorems as formal
from certify.knapsack import analysis
from certify.knapsack.best_fit import ExactAnalysis, LatticeAnalysis
from certify.knapsack.constants import Constants
from certify.knapsack.paper_instances import PaperInstance
from certify.kunit.bounds import UnitsBounds
from certify.kunit.lp import result as lp
from certify.kunit.prophet.result import ProphetRatio
from certify.kunit.prophet.upper_bound import ProphetBound
from certify.kunit.ratio.result import TightRatio
from certify.kunit.table.report import RatioRow, RatioTable
from certify.ledger import claim as model
from certify.ledger.report import Ledger
from certify.model.forecast import Forecast
from certify.model.instance import Instance
from certify.model.origin import Origin
from certify.policies import stated
from certify.simulation.report import PolicyResult, Simulation
from certify.valuation.report import Decision, Valuation

RESULTS = (
    *(TightRatio, ProphetRatio, ProphetBound, RatioTable, RatioRow, Constants),
    *(lp.MagicianSolution, lp.LpSolution, lp.Rule, lp.LpEstimate),
    *(analysis.Analysis, ExactAnalysis, LatticeAnalysis, analysis.Threshold),
    *(PaperInstance, Instance, Origin, Simulation, PolicyResult, Valuation, Decision),
    *(Forecast, stated.Protection, stated.Baseline, stated.PriceLine),
    *(Ledger, model.Verdict, model.Note, model.Erratum, model.ShownStep, model.ShownObligation),
    *(formal.FormalAudit, formal.CoqTheorem),
)
PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (certify, derivations)
    for name in package.__all__
}
# Members that only the package itself uses.
INTERNAL = {"primal", "offers", "snapshots", "settled", "capacities", "outcomes", "opening"}

_OPENING = """
The public API is the names in `certify.__all__` and `derivations.__all__`, with the attributes and
methods that are listed here. These, the command line's flags and the JSON keys keep working in
later releases. Submodules are private, so the result classes are for reading, not for importing.

A number may be given as an int, a `Fraction`, a string such as `"1/3"` or `"5%"`, or a float, which
is read as it prints. Exact results are `Fraction`s, and estimates are floats.

Every result that a function returns, other than a plain list, path, string or certificate, has
`render(format)` and `to_json()`. The formats are text, csv, json, markdown, latex and html. Results
pickle, and display in a notebook.

Their text holds Greek letters and mathematical signs. The `certify` command always writes UTF-8. In
your own program, `print(result)` raises `UnicodeEncodeError` if the output's encoding lacks them,
as cp1252 does in a pipe on Windows. Set `PYTHONIOENCODING=utf-8`, or call
`sys.stdout.reconfigure(encoding="utf-8")`. JSON is plain ASCII.
"""


def _signature(function: Any) -> str:
    signature = inspect.signature(function)
    kept = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return str(inspect.Signature(kept))


def _markdown(documented: Any) -> Iterator[str]:
    """Yield a docstring's paragraphs, with its Args and Attributes as lists."""
    for paragraph in inspect.cleandoc(documented.__doc__).split("\n\n"):
        heading, _, body = paragraph.partition("\n")
        if heading in ("Args:", "Attributes:"):
            entries = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", body, re.MULTILINE)
            yield "Arguments:" if heading == "Args:" else heading
            yield "\n".join(f"- `{name}`: {' '.join(text.split())}" for name, text in entries)
        elif heading == "Returns:":
            yield f"Returns: {' '.join(body.split())}"
        elif not heading.startswith(">>>"):
            yield paragraph


def _members(kind: type) -> Iterator[str]:
    lines = []
    shared = vars(UnitsBounds) if issubclass(kind, UnitsBounds) else {}
    for name, member in (shared | vars(kind)).items():
        if name.startswith("_") or name in INTERNAL or not getattr(member, "__doc__", None):
            continue
        if isinstance(member, property | cached_property) or inspect.isfunction(member):
            call = _signature(member) if inspect.isfunction(member) else ""
            words = [part for part in _markdown(member) if part != "Arguments:"]
            listed = [part.replace("- `", "  - `") for part in words if part.startswith("- ")]
            prose = " ".join(" ".join(part for part in words if not part.startswith("- ")).split())
            lines += [f"- `{name}{call}`: {prose}", *listed]
    yield from ("Also:", "\n".join(lines)) if lines else ()


def _entry(name: str, value: Any) -> Iterator[str]:
    is_called = inspect.isfunction(value) or "Args:" in value.__doc__
    yield f"### `{name}{_signature(value) if is_called else ''}`"
    yield from _markdown(value)
    yield from _members(value) if inspect.isclass(value) else ()


def api_page(note: str) -> str:
    """Return the whole page."""
    errors = {n: v for n, v in PUBLIC.items() if inspect.isclass(v) and issubclass(v, Exception)}
    sections = {
        "Functions": {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)},
        "Classes": {n: v for n, v in PUBLIC.items() if inspect.isclass(v) and n not in errors},
        "Results": {kind.__name__: kind for kind in RESULTS},
    }
    parts = ["# Python API", note, _OPENING.strip()]
    parts.append(f"`derivations.TOPICS` is the tuple of topics: {', '.join(derivations.TOPICS)}.")
    for title, entries in sections.items():
        parts += [f"## {title}", *(part for item in entries.items() for part in _entry(*item))]
    listed = (
        f"- `{n}`, a kind of `{'` and `'.join(b.__name__ for b in e.__bases__)}`: {e.__doc__}"
        for n, e in errors.items()
    )
    text = "\n\n".join([*parts, "## Exceptions", "\n".join(listed)]) + "\n"
    return re.sub(r"(?<=[γθ])\*", r"\\*", text)
