"""Certified numbers for Jiang, Ma and Zhang's *Tight Guarantees for Multi-unit Prophet
Inequalities and Online Stochastic Knapsack*.

The names in `__all__` are the public API; every submodule is private. They load on first use, so
that a command pays only for the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_MODULES = {
    "arithmetic.enclosure": ("Enclosure",),
    "arithmetic.errors": ("CertifyError", "InputError", "ProofError", "UndecidedError"),
    "check.kinds": ("check_certificate",),
    "formats.certificates": ("load_certificate", "save_certificate"),
    "formats.instances": ("read_instance",),
    "kunit.lp": ("estimate_lp", "magician_solution", "solve_lp"),
    "kunit.ratio": ("tight_ratio",),
    "tables": ("ratio_table",),
}

__all__ = [
    "CertifyError",
    "Enclosure",
    "InputError",
    "ProofError",
    "UndecidedError",
    "check_certificate",
    "estimate_lp",
    "load_certificate",
    "magician_solution",
    "ratio_table",
    "read_instance",
    "save_certificate",
    "solve_lp",
    "tight_ratio",
]

if TYPE_CHECKING:
    from certify.arithmetic.enclosure import Enclosure
    from certify.arithmetic.errors import CertifyError, InputError, ProofError, UndecidedError
    from certify.check.kinds import check_certificate
    from certify.formats.certificates import load_certificate, save_certificate
    from certify.formats.instances import read_instance
    from certify.kunit.lp import estimate_lp, magician_solution, solve_lp
    from certify.kunit.ratio import tight_ratio
    from certify.tables import ratio_table
else:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"certify.{module}"), name)
        raise AttributeError(f"module 'certify' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
