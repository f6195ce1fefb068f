"""Certified numbers for Jiang, Ma and Zhang's *Tight Guarantees for Multi-unit Prophet
Inequalities and Online Stochastic Knapsack*.

The names in `__all__` are the public API; every submodule is private. They load on first use, so
that a command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_MODULES = {
    "errors": ("CertifyError", "InputError", "LoadError", "ProofError", "UndecidedError"),
    "arithmetic.enclosure": ("Enclosure",),
    "examples": ("example_path",),
    "valuation.hard_instances": ("hard_instance",),
    "knapsack.curve": ("unit_density_curve", "unit_density_sequence"),
    "knapsack.optimal": ("best_ocrs",),
    "knapsack.paper_instances": ("paper_instance",),
    "kunit.prophet.result": ("prophet_ratio",),
    "kunit.prophet.upper_bound": ("prophet_bound",),
    "kunit.ratio.result": ("tight_ratio",),
    "policies.online.magicians": ("BestFitMagician", "Magician"),
    "policies.online.routed": ("RoutedPolicy",),
    "certificates.loading": ("load_certificate",),
    "reading.instances": ("read_instance",),
    "certificates.saving": ("save_certificate",),
    "certificates.checking": ("check_certificate", "export_coq"),
    "knapsack.constants": ("constants",),
    "knapsack.best_fit": ("best_fit", "estimate_best_fit"),
    "kunit.lp.solve": ("estimate_lp", "magician_solution", "solve_lp"),
    "simulation.pipeline": ("simulate",),
    "kunit.table.sweep": ("ratio_table",),
    "valuation.values": ("value",),
    "ledger.verification": ("verify",),
}

__all__ = [
    "BestFitMagician",
    "CertifyError",
    "Enclosure",
    "InputError",
    "LoadError",
    "Magician",
    "ProofError",
    "RoutedPolicy",
    "UndecidedError",
    "best_fit",
    "best_ocrs",
    "check_certificate",
    "constants",
    "estimate_best_fit",
    "estimate_lp",
    "example_path",
    "export_coq",
    "hard_instance",
    "load_certificate",
    "magician_solution",
    "paper_instance",
    "prophet_bound",
    "prophet_ratio",
    "ratio_table",
    "read_instance",
    "save_certificate",
    "simulate",
    "solve_lp",
    "tight_ratio",
    "unit_density_curve",
    "unit_density_sequence",
    "value",
    "verify",
]

if TYPE_CHECKING:
    from certify.arithmetic.enclosure import Enclosure
    from certify.certificates.checking import check_certificate, export_coq
    from certify.certificates.loading import load_certificate
    from certify.certificates.saving import save_certificate
    from certify.errors import (
        CertifyError,
        InputError,
        LoadError,
        ProofError,
        UndecidedError,
    )
    from certify.examples import example_path
    from certify.knapsack.best_fit import best_fit, estimate_best_fit
    from certify.knapsack.constants import constants
    from certify.knapsack.curve import unit_density_curve, unit_density_sequence
    from certify.knapsack.optimal import best_ocrs
    from certify.knapsack.paper_instances import paper_instance
    from certify.kunit.lp.solve import estimate_lp, magician_solution, solve_lp
    from certify.kunit.prophet.result import prophet_ratio
    from certify.kunit.prophet.upper_bound import prophet_bound
    from certify.kunit.ratio.result import tight_ratio
    from certify.kunit.table.sweep import ratio_table
    from certify.ledger.verification import verify
    from certify.policies.online.magicians import BestFitMagician, Magician
    from certify.policies.online.routed import RoutedPolicy
    from certify.reading.instances import read_instance
    from certify.simulation.pipeline import simulate
    from certify.valuation.hard_instances import hard_instance
    from certify.valuation.values import value
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"certify.{module}"), name)
        raise AttributeError(f"module 'certify' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
