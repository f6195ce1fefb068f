import pickle
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy.core.function import AppliedUndef

from certify import Enclosure, best_fit, paper_instance, solve_lp, unit_density_curve
from certify.check.ratio.two_unit_prophet import enclose_g
from derivations import TOPICS, derive
from derivations.printing import as_ascii
from tests import reference
from tests.tools import latex_compiles, needs


def at(expression, **values):
    """Substitute by name, whatever the symbols' assumptions."""
    return expression.subs({s: sp.Rational(values[s.name]) for s in expression.free_symbols})


def agrees(expression, decimal):
    value = Fraction(str(sp.N(expression, 80)))
    return reference.agrees(Enclosure(value, value), decimal)


def test_the_recursions_are_the_papers():
    results, q = derive(topic="recursions").results, sp.Symbol("q")
    assert results["zeta_{l,q}"] == (q + 1) * sp.Symbol("zeta_{l,q+1}") - sp.Symbol("psi_{l-1,q}")
    assert results["psi_{l,q}"] == sp.Symbol("psi_{l-1,q-1}") / q


def test_the_constants():
    forms = derive(topic="lambert").results
    assert agrees(forms["theta"], reference.GAMMA[2])
    assert forms["u"] == 1 + sp.LambertW(-2 * sp.exp(-2)) / 2
    assert (
        derive(topic="knapsack").results["gamma"]
        == derive(topic="theorem-4").results["L"]
        == 1 / (3 + sp.exp(-2))
    )
    g = derive(topic="proposition-1").results
    assert agrees(
        at(g["g"], r_1="1.4119", r_2="1.4119", **{"lambda": "1.2319"}),
        reference.PROPHET_AT_PRINTED_POINT,
    )
    least = reference.PROPHET_LEAST_FOUND
    assert agrees(at(g["G"], **{"lambda": least["lambda"]}), least["g"])


@pytest.mark.parametrize(
    "point", [(2, 3, 1), (3, 2, 1), ("1.1", 5, "0.2"), ("1.5", "1.6", 9), ("1.01", "1.02", "0.1")]
)
def test_g_is_the_checkers_on_each_branch(point):
    r1, r2, rate = map(Fraction, point)
    value = at(derive(topic="proposition-1").results["g"], r_1=r1, r_2=r2, **{"lambda": rate})
    assert Fraction(str(sp.N(value, 80))) in enclose_g(r1, r2, rate, 100).rounded(25)


def test_the_instances_match_their_exact_values():
    for epsilon, horizon, gamma in reference.THEOREM_4:
        assert at(
            derive(topic="theorem-4").results["gamma"], epsilon=epsilon, T=horizon
        ) == Fraction(gamma)
    two, three = (derive(topic=f"proposition-{n}").results for n in (2, 3))
    assert at(two["rho"], epsilon="1/100") == paper_instance("proposition-2").values["ratio"]
    assert at(three["V"], T=20) == paper_instance("proposition-3").values["online"]
    assert (two["L"], sp.expand(three["L"] - (1 - sp.exp(-2)) / 2)) == (sp.Rational(1, 4), 0)


def test_example_1():
    results = derive(topic="example-1").results
    assert at(results["gamma"], epsilon="1/100") == Fraction(reference.EXAMPLE_1["gamma_max"])
    assert results["U"] == sp.Rational(7, 12)
    gammas = {"gamma_1": "3/5", "gamma_2": "1/2", "gamma_3": "2/5"}
    laws = dict(best_fit(paper_instance("example-1").queries, [*gammas.values(), 0]).laws())
    assert {x: at(results[f"P_3({x})"], epsilon="1/100", **gammas) for x in laws[3]} == laws[3]


def test_the_phases_match_the_curve():
    results = derive(topic="unit-density").results
    known = {"gamma": "0.42", "u": str(sp.N(results["u"], 30))}
    known["t_1"] = at(results["t_1"], **known)
    switch = float(at(results["t_2"], **known))
    (height, _), (_, total) = unit_density_curve([0.6, switch], "0.42")
    assert height == pytest.approx(float(at(results["h"], t="0.6", **known)))
    assert total == pytest.approx(0.42 * float(known["u"]))


@settings(max_examples=15)
@given(
    st.integers(1, 3),
    st.lists(st.fractions("1/10", "9/10", max_denominator=10), min_size=4, max_size=6),
)
def test_the_symbolic_optimum_is_the_exact_one(k, p):
    solution = solve_lp(p, k)
    assume(max(solution.breakpoints, default=0) <= len(p) - 2)
    results = derive(k, topic="lp", horizon=len(p), breakpoints=solution.breakpoints).results
    values = {f"p_{t}": chance for t, chance in enumerate(p, 1)}
    exact = {f"xi_{t}": value for t, value in enumerate(solution.xi, 1)}
    exact |= {
        f"beta_{n}_{t}": v for n, row in enumerate(solution.beta, 1) for t, v in enumerate(row, 1)
    }
    assert {name: at(results[name], **values) for name in exact} == exact
    assert at(results["theta"], **values) == solution.theta


def test_the_derived_dual_is_the_papers():
    results = derive(2, topic="dual", horizon=3).results
    assert results["objective"] == sp.sympify("p_1*beta_1_1 + p_2*beta_1_2 + p_3*beta_1_3")
    assert results["slack_1_2"] == sp.sympify("beta_1_2 + p_3*beta_1_3 - p_3*beta_2_3 - xi_2")
    assert results["slack_2_1"] == sp.sympify("beta_2_1 + p_2*beta_2_2 + p_3*beta_2_3 - xi_1")


@pytest.mark.parametrize("topic", TOPICS)
def test_every_format(cli, topic):
    result = cli("derive", "--topic", topic, "--format", "json").json
    assert (result["pieces"] is None) == (result["equations"] is None) == (topic != "k-unit")
    sentences = [step["sentence"] for step in result["steps"] if step["sentence"]]
    assert all(sentence.endswith(".") for sentence in sentences) and len(result["problem"]) > 100
    assert len(set(sentences)) == len(sentences) == result["steps"][-1]["number"]
    assert not set(cli("derive", "--topic", topic).out) & set("$\\")
    assert cli("derive", "--topic", topic, "--format", "markdown").out.count("$$") == 2 * len(
        sentences
    )


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        ("3", "θ ≥ 0.6740956567 θ ≤ 0.6740956568"),
        ("1", "θ ≥ 0.5 θ ≤ 0.5"),
        ("--topic lambert --digits 25", "θ ≤ 0.6147696737"),
        ("--topic knapsack --digits 4", "γ ≥ 0.3189 γ ≤ 0.319"),
        ("--topic theorem-4", "L ≤ 0.3189451557"),
        ("--topic unit-density", "c ≤ 0.3557388913"),
        ("--topic proposition-1", "G ≤ 0.6269012813"),
        ("--topic two-units", "L ≤ 0.6269012813"),
        ("--topic proposition-2", "L = 1/4"),
        ("--topic proposition-3", "L ≤ 0.4323323584"),
        ("--topic example-1", "U = 7/12 U_0 = 9/22"),
        ("--topic unit-density-upper", "L ≤ 0.3873001633"),
        ("3 --topic prophet-ratio", "R ≥ 0.685235373 R ≤ 0.6852353731"),
        ("4 --topic prophet-upper", "L ≤ 0.7215743823"),
    ],
)
def test_each_ends_on_its_number(cli, arguments, ending):
    assert ending in " ".join(cli("derive", *arguments.split()).out.split("\n\n")[-1].split())


def test_formulas_read_as_people_write_them():
    example, knapsack = derive(topic="example-1"), derive(topic="knapsack")
    assert "γ = 9/(22 − 5ε)" in example.render() and "E_1 = 1 − γ − H" in knapsack.render()
    assert r"\frac{9}{22 - 5 \varepsilon}" in example.render("latex")
    assert example[0].is_definition and "1. Definition." in example.render()


@pytest.mark.parametrize(
    "topic", ["lp", "dual", "k-unit", "example-1", "theorem-4", "proposition-1"]
)
def test_reordering_a_formula_keeps_its_value(topic):
    compared = 0
    for step in derive(topic=topic):
        for side in step.expression.args:
            names = {symbol.name for symbol in side.free_symbols}
            if (
                isinstance(side, sp.Expr)
                and all(name.isidentifier() for name in names)
                and not side.has(AppliedUndef)
            ):
                compared += 1
                plain = {s: sp.Symbol(s.name.replace("lambda", "lam")) for s in side.free_symbols}
                text = as_ascii(side).replace("lambda", "lam")
                read = sp.sympify(text, {symbol.name: symbol for symbol in plain.values()})
                point = {
                    symbol: sp.Rational(3, 7 + n)
                    for n, symbol in enumerate(sorted(plain.values(), key=str))
                }
                assert read.subs(point) == side.xreplace(plain).subs(point)
    assert compared >= 3


@needs("pdflatex")
@pytest.mark.parametrize("arguments", [*(("--topic", topic) for topic in TOPICS), (12,)])
def test_the_latex_compiles(cli, tmp_path, arguments):
    assert latex_compiles(cli("derive", *arguments, "--format", "latex").out, tmp_path)


def test_a_derivation_is_a_list_that_pickles_and_displays():
    derivation = derive(3)
    assert list(derivation[2:4]) == [derivation[2], derivation[3]]
    assert r"\psi_{1,0}" in derivation._repr_markdown_()
    assert pickle.loads(pickle.dumps(derivation)).equations == derivation.equations


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("31", "limit of 30"),
        ("-1", "from 1"),
        ("--topic lambret", "did you mean 'lambert'"),
        ("3 --topic knapsack", "takes no k"),
        ("3 --topic lp --breakpoints 2,1", "increasing"),
        ("3 --topic lp --breakpoints a", "whole numbers"),
        ("--topic dual --horizon 99", "limit"),
    ],
)
def test_bad_requests(cli, arguments, cause):
    assert cli("derive", *arguments.split()).refused(cause)
