"""The prophet, greedy and optimal on near-ties, where floats and tolerances go wrong."""

import random
from fractions import Fraction

import pytest

from certify import example_path, read_instance, simulate
from certify.highs import LinearProgram, Solution
from certify.simulation import packing, prophet
from tests import brute_force
from tests.tools import CASES, python, table


def results(source, *names, **options):
    return simulate(source, policies=names, **{"runs": 3} | options).policies


@pytest.mark.parametrize(
    ("name", "capacity", "policy", "right"),
    [
        ("prophet-overfull", 10**10, "prophet", 101),
        ("prophet-too-low", 10**10, "prophet", 5001000210),
        ("prophet-two-thirds", 2, "prophet", 201),
        ("greedy-exact-fit", None, "greedy", 100),
        ("optimal-three-items", 125, "optimal", 18),
    ],
)
def test_small_knapsacks(name, capacity, policy, right):
    report = simulate(CASES / f"{name}.csv", capacity=capacity, policies=policy)
    (result,) = report.policies
    assert (result.mean, result.reward, result.stderr, report.notices) == (right, right, 0, ())
    assert right <= report.lp_bound.upper


def test_a_program_that_presolve_calls_infeasible():
    bound = simulate(CASES / "called-infeasible.csv", runs=1).lp_bound
    assert 30000 in bound and bound.width < 1e-4


def test_a_huge_number_of_units_is_still_k_unit():
    report = simulate(table(*[(0.5, 3, 1)] * 4), capacity=10**19, runs=50)
    found = {result.name: result for result in report.policies}
    assert found["magician"].guarantee > 0.9999 and "static-threshold" in found
    assert all(result.reward == pytest.approx(6) for result in found.values())


def near_tie(seed, resources):
    generator = random.Random(seed)
    scale, rows = 10 ** generator.randint(3, 15), []
    for query in range(6):
        for j in range(resources):
            size = scale // generator.choice([2, 3, 4]) + generator.randint(-2, 2)
            rows.append((query, "x", 1, j, size + generator.randint(-3, 3), size))
    header = "query,outcome,probability,resource,reward,size"
    return read_instance(table(*rows, header=header), scale)


@pytest.mark.parametrize("resources", [1, 2])
@pytest.mark.parametrize("seed", range(30))
def test_near_ties_against_brute_force(seed, resources):
    instance = near_tie(seed, resources)
    best = brute_force.prophet(instance)
    seer, greedy = results(instance, "prophet", "greedy")
    assert (seer.mean, seer.open_runs) == (best, 0)
    rooms, earned = instance.capacities, 0
    for outcome in instance.outcomes:
        if fitting := [option for option in outcome.options if option.size <= rooms[option[0]]]:
            j, reward, size = max(fitting, key=lambda option: option.reward)
            rooms[j], earned = rooms[j] - size, earned + reward
    assert greedy.mean == earned
    if resources == 1:
        (optimal,) = results(instance, "optimal")
        assert optimal.mean == optimal.floor == best


@pytest.mark.parametrize("seed", range(20))
def test_a_search_that_is_cut_short_still_brackets_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(packing, "_WIDTHS", (1, 1))
    instance = near_tie(seed, 1)
    items = [tuple((0, int(r), int(d)) for _, r, d in o.options) for o in instance.outcomes]
    found = packing.best_packing(items, (int(instance.capacities[0]),), 1)
    assert found.reward <= brute_force.prophet(instance) <= found.bound


def test_an_overfull_answer_is_not_counted_and_the_doubt_is_reported(monkeypatch):
    def take_everything(program, **_):
        yield Solution([1.0] * len(program._gains), [0.0] * len(program._starts))

    instance = near_tie(1, 2)
    monkeypatch.setattr(packing, "_WIDTHS", (1, 1))
    monkeypatch.setattr(LinearProgram, "guesses", take_everything)
    report = simulate(instance, policies="prophet", runs=4)
    (result,) = report.policies
    assert result.mean <= brute_force.prophet(instance) <= result.mean_upper
    assert result.open_runs == 4 and "not shown to be the best" in " ".join(str(report).split())


def test_a_long_knapsack_is_settled():
    generator = random.Random(0)
    items = [(1, generator.randint(1, 1000), generator.randint(1, 1000)) for _ in range(300)]
    best = [0] * 5001
    for _, reward, size in items:
        best[size:] = [max(a, b + reward) for a, b in zip(best[size:], best, strict=False)]
    (result,) = results(table(*items), "prophet", capacity=5000)
    assert (result.mean, result.open_runs) == (best[-1], 0)


def test_equal_runs_are_packed_once(monkeypatch):
    calls = []
    monkeypatch.setattr(
        prophet, "best_packing", lambda *given: calls.append(1) or packing.best_packing(*given)
    )
    (result,) = results(example_path("clinic"), "prophet", runs=8000)
    assert len(calls) < 1000 and not result.open_runs


def test_sizes_with_no_workable_denominator_are_rounded_with_a_notice():
    rows = table(*[(1, 1, Fraction(1, 10**700 + t)) for t in range(3)], (1, 1, 1))
    assert "rounded up" in simulate(rows, capacity=1, policies="greedy", runs=1).notices[0]


def test_an_executor_that_forks_after_the_solver_has_run():
    program = (
        "import multiprocessing, certify; from concurrent.futures import ProcessPoolExecutor\n"
        "with ProcessPoolExecutor(2, multiprocessing.get_context('fork')) as pool:\n"
        "    print(certify.simulate(certify.example_path('clinic'), executor=pool, runs=200,"
        " policies=['unit-density', 'prophet']).policies[1].mean)"
    )
    (alone,) = results(example_path("clinic"), "prophet", runs=200)
    assert float(python("-c", program).stdout) == alone.mean
