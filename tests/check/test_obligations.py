"""The checker of obligations, its search, and Z3 as an outside opinion."""

import copy
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp
import z3
from hypothesis import given
from hypothesis import strategies as st

from certify import CertifyError, InputError, ProofError, check_certificate, verify
from certify.check.algebra.cases import Algebra, split, whole
from certify.check.algebra.statement import Statement
from certify.ledger.obligations.counterexamples import value_at, variables
from certify.ledger.obligations.multipliers import prove
from certify.ledger.obligations.smtlib import smtlib
from derivations.obligations import (
    against_prophet,
    duals,
    growth_in_k,
    hard_instances,
    k_unit,
    knapsack,
)
from derivations.obligations.language import Obligation, chain, ordered, smaller

OBLIGATIONS = {
    value.name: value
    for module in (duals, hard_instances, k_unit, knapsack, against_prophet, growth_in_k)
    for value in vars(module).values()
    if isinstance(value, Obligation)
}


def statement_of(obligation):
    return Statement.from_json(obligation.to_json())


def z3_says(assertions):
    solver = z3.SolverFor("QF_NRA")
    solver.set("timeout", 120_000)
    solver.add(*assertions)
    return solver.check()


def test_the_ledger_uses_every_obligation_and_writes_each_file(cli):
    assert cli("verify", "--smtlib", "out", "--certificates", "out").code == 0
    assert {path.stem for path in Path("out").glob("*.smt2")} == set(OBLIGATIONS)
    assert Path("out/splitting.smt2").read_text() == verify("lemma-2").smtlib()["splitting"]
    assert cli("check", *Path("out").glob("obligation-*.json")).code == 0


@pytest.mark.parametrize("name", OBLIGATIONS)
def test_z3_agrees_and_finds_the_hypotheses_satisfiable(name):
    assertions = list(z3.parse_smt2_string(smtlib(name, statement_of(OBLIGATIONS[name]))))
    assert z3.is_not(assertions[-1])
    assert (z3_says(assertions), z3_says(assertions[:-1])) == (z3.unsat, z3.sat)


def worst_fit(value):
    return smaller(knapsack.g, smaller(value, knapsack.F["1-d"]))


def without(obligation, position, *others):
    given = [*obligation.given[:position], *others, *obligation.given[position + 1 :]]
    return replace(obligation, given=given)


MUTANTS = {
    "worst-fit": knapsack.invariant_steps(worst_fit)[0],
    "p above 1 in the order": without(k_unit.ORDER, 0, ordered(0, k_unit.p)),
    "p above 1 in monotonicity": without(k_unit.MONOTONE, 0, ordered(0, k_unit.p)),
    "p above 1 in the dual": without(duals.DUAL_ORDER, 0, ordered(0, duals.p)),
    "splitting without convexity": without(k_unit.SPLITTING, 3),
    "a rising sequence": without(knapsack.SMALL_SIZE, 2, ordered(0, knapsack.g)),
    "no chord": without(knapsack.PAIRED_LEVELS, 6),
    "signs without Lemma 9": without(duals.EXPLICIT_SIGNS, 0, ordered(0, duals.delta)),
}


@pytest.mark.parametrize("name", MUTANTS)
def test_a_mutant_fails_with_a_true_counterexample(name):
    statement = statement_of(MUTANTS[name])
    with pytest.raises(ProofError, match="it is false at") as error:
        prove(statement)
    point = {name: Fraction(x) for name, x in re.findall(r"(\S+) = ([-\d/]+)", str(error.value))}
    assert all(value_at(hypothesis, point) for hypothesis in statement.hypotheses)
    assert not value_at(statement.conclusion, point)
    assert z3_says(z3.parse_smt2_string(smtlib(name, statement))) == z3.sat


def test_equality_does_not_prove_a_strict_inequality():
    x = sp.Symbol("x")
    with pytest.raises(ProofError, match="false at x = 0"):
        prove(statement_of(Obligation("strict", [ordered(0, x)], [chain(0, "<", x)])))
    forged = {
        "hypotheses": [[">=", "x", "0"]],
        "conclusion": [">", "x", "0"],
        "cases": {"": [["1", 0], ["1", 1]]},
    }
    with pytest.raises(ProofError, match="no product is strictly positive"):
        check_certificate({"format": "ocrs-certify/obligation", "version": 1} | forged)


terms = st.recursive(
    st.sampled_from(["x", "y", "z", "0", "1", "-1/2"]),
    lambda inner: st.tuples(st.sampled_from(["+", "-", "*", "min", "max"]), inner, inner).map(list),
    max_leaves=4,
)
formulas = st.recursive(
    st.tuples(st.sampled_from([">=", ">"]), terms, terms).map(list),
    lambda inner: st.tuples(st.sampled_from(["and", "or"]), inner, inner).map(list),
    max_leaves=3,
)


@given(formulas, formulas, st.lists(st.integers(-2, 2).map(Fraction), min_size=3, max_size=3))
def test_a_point_lies_in_some_case_exactly_when_it_is_a_counterexample(given, shown, values):
    statement = Statement.from_json({"hypotheses": [given], "conclusion": shown})
    point = dict(zip("xyz", values, strict=True))

    def holds(case):
        if halves := split(case):
            return any(map(holds, halves))
        facts = Algebra().facts(case)
        slacks = [
            sum(c * sp.prod(map(point.get, m)) for m, c in fact.slack.items()) for fact in facts
        ]
        return all(s > 0 if fact.strict else s >= 0 for s, fact in zip(slacks, facts, strict=True))

    refutes = value_at(statement.hypotheses[0], point) and not value_at(statement.conclusion, point)
    assert holds(whole(statement)) == refutes and set(variables(statement)) <= set(point)


@pytest.fixture(scope="module")
def saved():
    return prove(statement_of(k_unit.SPLITTING)).to_json()


def test_any_missing_case_or_changed_multiplier_is_refused(saved):
    for path, products in saved["cases"].items():
        others = {name: case for name, case in saved["cases"].items() if name != path}
        with pytest.raises(ProofError, match="is missing"):
            check_certificate(saved | {"cases": others})
        (multiplier, *facts), *rest = products
        for forged, reason in (
            (f"-{multiplier}", "is negative"),
            (f"{multiplier}.001", "do not sum to 0"),
        ):
            if not rest and "sum" in reason:
                continue  # its one product is 0, and so is any multiple of it
            with pytest.raises(ProofError, match=reason):
                check_certificate(saved | {"cases": others | {path: [[forged, *facts], *rest]}})


def nested(depth):
    term = "x"
    for _ in range(depth):
        term = ["+", term, "1"]
    return term


def power(depth):
    return ["+", "x", ["+", "y", ["+", "z", "w"]]] if depth == 0 else ["*", *[power(depth - 1)] * 2]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda d: d["hypotheses"].pop(), "no such fact|do not sum|strictly"),
        (lambda d: d["hypotheses"].__setitem__(0, [">=", "p", "-1"]), "do not sum"),
        (lambda d: d.update(conclusion=[">", *d["conclusion"][1:]]), "strictly positive"),
        (lambda d: d["cases"].update({"2": []}), "has no case '2'"),
        (lambda d: d["cases"].update({"": [["1", -1]]}), "no such fact"),
        (lambda d: d["cases"].update({"": [["1"]]}), "do not sum"),
        (lambda d: d["cases"].update({"": [[]]}), "exact number"),
        (lambda d: d["cases"].update({"": [["1", True]]}), "positions"),
        (lambda d: d["cases"].update({"": [["1", *[0] * 7]]}), "limit"),
        (lambda d: d["cases"].update({str(n): [] for n in range(2000)}), "limit"),
        (lambda d: d["cases"].update({"": [["1"]] * 30_000}), "limit"),
        (lambda d: d.update(conclusion=[">=", nested(100), "0"]), "limit"),
        (lambda d: d.update(conclusion=[">=", power(6), "0"], cases={"": []}), "limit"),
        (lambda d: d.update(conclusion=[">=", "1e9999", "0"]), "exponent"),
        (lambda d: d.update(conclusion=["/", "p", "q"]), "not a formula"),
        (lambda d: d.update(cases=[]), "must be an object"),
    ],
)
def test_edited_certificates_are_refused_with_the_reason(saved, change, reason):
    document = copy.deepcopy(saved)
    change(document)
    with pytest.raises(InputError if reason == "limit" else CertifyError, match=reason):
        check_certificate(document)
