"""Step-by-step symbolic derivations for Jiang, Ma and Zhang's *Tight Guarantees for Multi-unit
Prophet Inequalities and Online Stochastic Knapsack*.

SymPy computes every formula from the paper's definitions. The names in `__all__` are the public
API; every submodule is private.
"""

from derivations.steps import Derivation, IdentityError, RequestError, Step
from derivations.topics import TOPICS, derive

__all__ = ["TOPICS", "Derivation", "IdentityError", "RequestError", "Step", "derive"]
