"""The report behind `render` and `to_json`, for each result that is not a report itself."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from certify.arithmetic.enclosure import Enclosure
from certify.arithmetic.text import exact_text, fraction_text
from certify.formats.report import Block, Report, Table
from certify.instance.model import Instance
from certify.knapsack.analysis import ExactAnalysis, LatticeAnalysis
from certify.knapsack.constants import Constants
from certify.knapsack.paper_instances import PaperInstance
from certify.kunit.lp import LpEstimate, MagicianSolution
from certify.kunit.prophet_bound import ProphetBound
from certify.kunit.ratio import TightRatio, tight_ratio
from certify.kunit.rows import RatioRow
from certify.reading.headings import COLUMNS
from certify.reports.constants import ConstantsReport
from certify.reports.knapsack import KnapsackReport
from certify.reports.lp import LpReport
from certify.reports.ratios import RatioTable
from certify.reports.simulation import PolicyResult, policy_json


@dataclass(frozen=True, repr=False)
class _Record(Report):
    """A table, with the JSON that it stands for."""

    table: Table
    data: Mapping[str, Any]

    def _blocks(self) -> list[Block]:
        return [self.table]

    def _records(self) -> Table:
        return self.table

    def to_json(self) -> dict[str, Any]:
        return dict(self.data)


def _one_row(data: Mapping[str, Any]) -> Report:
    cells = ["" if value is None else str(value) for value in data.values()]
    return _Record(Table(list(data), [cells]), data)


def _instance_table(instance: Instance) -> Report:
    rows = [
        [
            query,
            outcome,
            exact_text(chance),
            instance.resources[j].name,
            *map(exact_text, (reward, size, instance.resources[j].capacity)),
        ]
        for query, outcomes in instance.queries
        for outcome, chance, options in outcomes
        for j, reward, size in options
    ]
    listed = [dict(zip(COLUMNS, row, strict=True)) for row in rows]
    return _Record(
        Table(COLUMNS, rows, labels=2), {"rows": listed, "notices": list(instance.notices)}
    )


def _verdict(verdict: Any) -> Report:
    from certify.reports.verdicts import details

    rows = [("Status", verdict.status), ("Claim", verdict.statement), *details(verdict)]
    return _Record(
        Table([verdict.id, verdict.place], rows, labels=2), json.loads(json.dumps(asdict(verdict)))
    )


def report_of(result: Any) -> Report:
    """Return the report that the matching command would print, or else a plain record."""
    match result:
        case Enclosure():
            return _one_row(result.to_json())
        case TightRatio() | ProphetBound():
            return _one_row({"k": result.k, **result.enclosure.to_json()})
        case RatioRow():
            return RatioTable((result,), result.gamma.digits)
        case MagicianSolution() | LpEstimate():
            return LpReport(result.p, result, tight_ratio(result.k))
        case Constants():
            return ConstantsReport(result)
        case ExactAnalysis() | LatticeAnalysis():
            return KnapsackReport(result.problem, result)
        case PaperInstance():
            values = {key: fraction_text(value) for key, value in result.values.items()}
            return _one_row({"name": result.name, **values})
        case Instance():
            return _instance_table(result)
        case PolicyResult():
            return _one_row(policy_json(result))
        case _:  # a verdict, whose module is left alone until now because it loads SymPy
            return _verdict(result)
