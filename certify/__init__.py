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
    "examples.constructions": ("hard_instance",),
    "knapsack.curve": ("unit_density_curve", "unit_density_sequence"),
    "knapsack.optimal": ("best_ocrs",),
    "knapsack.paper_instances": ("paper_instance",),
    "kunit.prophet_bound": ("prophet_bound",),
    "kunit.ratio": ("tight_ratio",),
    "policies.online.magicians": ("BestFitMagician", "Magician"),
    "policies.online.routed": ("RoutedPolicy",),
    "reading.certificates": ("load_certificate",),
    "reading.instances": ("read_instance",),
    "reports.certificates": ("save_certificate",),
    "tasks.checking": ("check_certificate", "export_coq"),
    "tasks.constants": ("constants",),
    "tasks.knapsack": ("best_fit", "estimate_best_fit"),
    "tasks.lp": ("estimate_lp", "magician_solution", "solve_lp"),
    "tasks.simulation": ("simulate",),
    "tasks.tables": ("ratio_table",),
    "tasks.valuation": ("value",),
    "tasks.verification": ("verify",),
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
    from certify.errors import (
        CertifyError,
        InputError,
        LoadError,
        ProofError,
        UndecidedError,
    )
    from certify.examples import example_path
    from certify.examples.constructions import hard_instance
    from certify.knapsack.curve import unit_density_curve, unit_density_sequence
    from certify.knapsack.optimal import best_ocrs
    from certify.knapsack.paper_instances import paper_instance
    from certify.kunit.prophet_bound import prophet_bound
    from certify.kunit.ratio import tight_ratio
    from certify.policies.online.magicians import BestFitMagician, Magician
    from certify.policies.online.routed import RoutedPolicy
    from certify.reading.certificates import load_certificate
    from certify.reading.instances import read_instance
    from certify.reports.certificates import save_certificate
    from certify.tasks.checking import check_certificate, export_coq
    from certify.tasks.constants import constants
    from certify.tasks.knapsack import best_fit, estimate_best_fit
    from certify.tasks.lp import estimate_lp, magician_solution, solve_lp
    from certify.tasks.simulation import simulate
    from certify.tasks.tables import ratio_table
    from certify.tasks.valuation import value
    from certify.tasks.verification import verify
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"certify.{module}"), name)
        raise AttributeError(f"module 'certify' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
