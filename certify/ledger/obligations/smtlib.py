"""An obligation as an SMT-LIB 2 file, for any solver."""

from fractions import Fraction

from certify.check.algebra.statement import Node, Statement
from certify.ledger.obligations.counterexamples import variables

_FUNCTIONS = {"min": "smaller", "max": "larger"}


def _written(node: Node) -> str:
    if isinstance(node, str):
        return f"|{node}|"
    if not isinstance(node, Fraction):
        head, left, right = node
        return f"({_FUNCTIONS.get(head, head)} {_written(left)} {_written(right)})"
    if node < 0:
        return f"(- {_written(-node)})"
    return f"{node}.0" if node.denominator == 1 else f"(/ {node.numerator}.0 {node.denominator}.0)"


def smtlib(name: str, statement: Statement) -> str:
    """Return a problem that is unsatisfiable exactly when the obligation holds."""
    lines = [
        f"; The obligation {name}. The last assertion denies its conclusion, so expect unsat.",
        "(set-logic QF_NRA)",
        "(define-fun smaller ((a Real) (b Real)) Real (ite (<= a b) a b))",
        "(define-fun larger ((a Real) (b Real)) Real (ite (>= a b) a b))",
        *(f"(declare-const {_written(variable)} Real)" for variable in variables(statement)),
        *(f"(assert {_written(hypothesis)})" for hypothesis in statement.hypotheses),
        f"(assert (not {_written(statement.conclusion)}))",
        "(check-sat)",
    ]
    return "\n".join(lines) + "\n"
