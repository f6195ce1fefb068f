"""Step-by-step symbolic derivations for Jiang, Ma and Zhang's *Tight Guarantees for Multi-unit
Prophet Inequalities and Online Stochastic Knapsack*.

A step is either marked as a definition, or computed by SymPy from those before it. The names in
`__all__` are the public API; every submodule is private.
"""

from derivations.steps import Derivation, IdentityError, RequestError, Step
from derivations.topics import TOPICS, derive

__all__ = ["TOPICS", "Derivation", "IdentityError", "RequestError", "Step", "derive"]
