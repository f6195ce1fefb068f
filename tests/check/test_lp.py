from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import InputError, ProofError, check_certificate, solve_lp
from certify.check.kinds import from_json
from certify.check.lp.conditions import DUAL, OBJECTIVES, PRIMAL, SLACKNESS
from tests.strategies import probability_lists, units


def by_definition(document):
    """The groups that hold, from the paper's two LPs written out in fractions."""
    k, theta = document["k"], Fraction(document["theta"])
    p, xi = ([Fraction(v) for v in document[key]] for key in ("p", "xi"))
    x, beta = ([[Fraction(v) for v in row] for row in document[key]] for key in ("x", "beta"))
    beta.append([0] * len(p))
    times, cells = range(len(p)), [(i, t) for i in range(k) for t in range(len(p))]
    served = [sum(row[t] for row in x) - theta * p[t] for t in times]
    room = {
        (i, t): p[t] * ((sum(x[i - 1][:t]) if i else 1) - sum(x[i][:t])) - x[i][t] for i, t in cells
    }
    cover = {
        (i, t): beta[i][t]
        + sum(p[s] * (beta[i][s] - beta[i + 1][s]) for s in times[t + 1 :])
        - xi[t]
        for i, t in cells
    }
    return {
        PRIMAL: min(theta, *served, *room.values(), *map(min, x)) >= 0,
        DUAL: min(*xi, *cover.values(), *map(min, beta)) >= 0
        and sum(p[t] * xi[t] for t in times) == 1,
        SLACKNESS: not any(beta[i][t] * room[i, t] or x[i][t] * cover[i, t] for i, t in cells)
        and not any(xi[t] * served[t] for t in times),
        OBJECTIVES: theta == sum(p[t] * beta[0][t] for t in times),
    }


@settings(max_examples=300)
@given(probability_lists.filter(any), units, st.data())
def test_every_verdict_matches_the_definition_after_an_edit(p, k, data):
    document = solve_lp(p, k).certificate.to_json()
    assert all(by_definition(document).values())
    for _ in range(data.draw(st.integers(1, 2))):
        row = data.draw(st.sampled_from([document["xi"], *document["x"], *document["beta"], None]))
        holder, key = (
            (document, "theta") if row is None else (row, data.draw(st.integers(0, len(p) - 1)))
        )
        change = data.draw(st.sampled_from([1, -1])) * Fraction(1, 7) ** data.draw(
            st.integers(0, 60)
        )
        holder[key] = str(Fraction(holder[key]) + change)
    verdicts = {group: why is None for group, why in from_json(document).failures().items()}
    assert verdicts == by_definition(document)


@pytest.fixture
def document():
    return solve_lp([0.5] * 4, 2).certificate.to_json()


@pytest.mark.parametrize(
    ("key", "place", "value", "reason"),
    [
        ("x", (1, 3), "1/2", r"primal feasibility: \(b\).* l = 2, t = 4"),
        ("x", (0, 1), "0", r"\(a\).* t = 2"),
        ("x", (1, 0), "-1/100", r"primal feasibility.* t = 1"),
        ("beta", (0, 2), "0", r"dual feasibility: \(c\).* l = 1, t = 3"),
        ("beta", (1, 1), "1/9", r"slackness: β_\(l,t\) is not 0.* l = 2, t = 2"),
    ],
)
def test_a_failure_names_the_constraint_and_its_indices(document, key, place, value, reason):
    document[key][place[0]][place[1]] = value
    with pytest.raises(ProofError, match=reason):
        check_certificate(document)


@pytest.mark.parametrize(
    ("change", "error", "reason"),
    [
        ({"theta": str(Fraction(14, 19) - Fraction(1, 10**99))}, ProofError, "equal objectives"),
        ({"theta": str(Fraction(14, 19) + Fraction(1, 10**99))}, ProofError, "primal feasibility"),
        ({"p": ["1/2", "1/2", "1/3", "1/2"]}, ProofError, "feasibility"),
        ({"p": ["1/2", "1/2", "3/2", "1/2"]}, ProofError, "p_3 is outside"),
        ({"p": ["0"] * 4}, ProofError, "convention"),
        ({"p": ["1/2"] * 3}, InputError, "3 entries"),
        ({"k": 3}, InputError, "3 rows"),
        ({"k": 1, "p": [], "x": [[]], "beta": [[]], "xi": []}, InputError, "at least 1"),
        (
            {"xi": ["0"] * 4, "beta": [["0"] * 4] * 2, "x": [["0"] * 4] * 2, "theta": "0"},
            ProofError,
            r"\(d\)",
        ),
    ],
)
def test_forgeries(document, change, error, reason):
    with pytest.raises(error, match=reason):
        check_certificate(document | change)


def test_both_back_ends_pass_a_certificate_in_memory():
    certificate = solve_lp("1/3,0,1,2/7,1/2,0", 2).certificate
    assert check_certificate(certificate, "mpmath") == check_certificate(certificate)
