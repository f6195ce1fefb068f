import csv
import json
import pickle
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify import (
    CertifyError,
    InputError,
    ProofError,
    RoutedPolicy,
    check_certificate,
    example_path,
    load_certificate,
    read_instance,
    simulate,
)
from certify.check.instance.tables import NEVER_FULL, BidPrices, Ladder, proved_floor
from certify.policies.option_table import OptionTable
from certify.simulation.sampling import arrivals, chances_of
from tests import brute_force
from tests.strategies import PAPER, instance_rows
from tests.tools import CASES, table

any_rows = st.tuples(st.sampled_from(PAPER), st.integers(1, 3)).flatmap(
    lambda shape: instance_rows(*shape)
)


def exact_mean(instance, policy):
    """Play every path. A query that does not come is skipped."""
    total = 0
    for chance, path in brute_force.paths(instance):
        policy.reset()
        for query, outcome in path:
            policy.offer(query.name, outcome.name)
        assert all(policy.used[name] <= capacity for name, capacity in instance.resources)
        total += chance * policy.reward
    return total


@given(any_rows, st.sampled_from([None, 1, 2, 3]))
def test_the_mean_over_every_path_reaches_the_floor(rows, points):
    instance = read_instance(rows)
    policy = RoutedPolicy(instance, "bid-price", points=points)
    assert policy.floor <= exact_mean(instance, policy) <= brute_force.online(instance)
    assert policy.guarantee * OptionTable(instance).relaxation.bound.upper <= policy.floor
    if points is None:
        assert policy.guarantee >= RoutedPolicy(instance).guarantee


@pytest.mark.parametrize("seed", range(25))
def test_rewards_of_very_different_sizes_and_ties(seed):
    generator = random.Random(seed)
    rows = []
    for query in range(5):
        exponent = generator.choice([-6, -6, 0, 12])
        chance = Fraction(1, generator.choice([1, 2, 3, 10 ** max(0, exponent + 6)]))
        for j in generator.sample("ab", generator.randint(1, 2)):
            rows.append((query, "x", chance, j, Fraction(10) ** exponent, generator.randint(1, 3)))
    instance = read_instance(
        table(*rows, header="query,outcome,probability,resource,reward,size"), 3
    )
    policy = RoutedPolicy(instance, "bid-price")
    assert policy.floor <= exact_mean(instance, policy)
    assert policy.guarantee >= RoutedPolicy(instance).guarantee


@given(instance_rows("best-fit", 1, longest=5))
def test_on_one_resource_the_floor_is_the_optimum(rows):
    best = brute_force.online(read_instance(rows))
    for result in simulate(rows, policies=["optimal", "bid-price"], runs=1).policies:
        assert 0 <= best - result.floor < 1e-9


@given(any_rows)
def test_machine_words_and_long_integers_give_the_same_floor(rows):
    certificate = simulate(rows, policies="bid-price", runs=1).certificate
    tables = certificate.instance, certificate.tables
    assert proved_floor(*tables) == proved_floor(*tables, words=False) >= certificate.floor


@pytest.mark.parametrize("reward", [2**61 - 1, 2**61, 2**62 - 1, 2**62, 2**63, 2**200])
def test_entries_at_the_edge_of_a_machine_word(reward):
    instance = read_instance(table(("2/3", reward, 1), (1, reward // 3, 1)), 1)
    floor = proved_floor(instance, BidPrices(Fraction(1), [Ladder(Fraction(1), range(2))], {}))
    assert 0 <= brute_force.online(instance) - floor < 8


@pytest.mark.parametrize(("example", "points"), [("seats", None), ("clinic", None), ("clinic", 5)])
def test_the_price_file_and_the_simulation_replay_the_policy(cli, example, points):
    options = ["--points", points] if points else []
    assert cli("simulate", "--example", example, "--prices", "p.csv", *options).code == 0
    with Path("p.csv").open(newline="") as file:
        prices = {
            (query, resource, Fraction(left), Fraction(size)): (Fraction(least), Fraction(after))
            for query, resource, left, size, least, after in list(csv.reader(file))[1:]
        }
    instance, runs = read_instance(example_path(example)), 200
    options, policy = OptionTable(instance), RoutedPolicy(instance, "bid-price", points=points)
    block, histories = policy._rule.start(runs), [[] for _ in range(runs)]
    for came in arrivals(chances_of(options), 0, 0, runs):
        block.serve(came)
        for t, run, n in zip(came.queries, came.runs, came.outcomes, strict=True):
            histories[run].append((instance.queries[t].name, options.outcomes[n]))
    for history, simulated in zip(histories, block.rewards(), strict=True):
        policy.reset()
        left = dict(instance.resources)
        for query, outcome in history:
            offers = []
            for j, reward, size in outcome.options:
                name = instance.resources[j].name
                if line := prices.get((query, name, left[name], size)):
                    offers.append((reward - line[0], name, line[1]))
            gain, name, after = max(offers, key=lambda offer: offer[0], default=(-1, None, 0))
            if gain >= 0:
                left[name] = after
            assert policy.offer(query, outcome.name) == (name if gain >= 0 else None)
            policy = pickle.loads(pickle.dumps(policy)) if query == "mon-2" else policy
        assert policy.reward == simulated


def test_a_coarse_lattice_is_announced_with_what_it_costs():
    rows = table(*[("1/2", 1, 1)] * 40)
    first, second = simulate(rows, capacity=20, points=2, policies="bid-price", runs=1).notices
    assert "1/2 of the capacity" in first and "under the paper's 0.86" in second


def test_a_fine_lattice_is_coarsened_unasked():
    generator = random.Random(0)
    rows = table(*[("1/2", generator.random(), generator.random()) for _ in range(300)])
    report = simulate(rows, capacity=10, policies="bid-price", runs=2000)
    (result,) = report.policies
    assert "rounds sizes up" in report.notices[0] and "can waste about" in report.notices[0]
    assert result.guarantee > 0.9
    assert result.expected is None and abs(result.mean - result.floor) < 4 * result.stderr


def test_the_papers_policy_serves_routed_queries_at_one_rate():
    result = simulate(example_path("freight"), policies="best-fit", runs=100_000).policies[0]
    rates = [a / b for a, b in zip(result.served, result.routed, strict=True) if b > 5000]
    assert len(rates) > 3 and rates == pytest.approx([0.3189] * len(rates), abs=0.02)


@pytest.fixture(scope="module")
def saved():
    return json.dumps(simulate(example_path("clinic"), runs=1).certificate.to_json())


def test_the_command_saves_what_check_proves(cli):
    assert (
        cli("simulate", "--policy", "greedy", "--certificate", "c.json", "--plot", "p.svg").code
        == 0
    )
    assert "earns at least 870.335" in " ".join(cli("check", "c.json").out.split())
    assert "Bid price of size 1" in Path("p.svg").read_text()


def nudged(text, sign):
    return str(Fraction(text) + sign * Fraction(1, 10**9))


@pytest.mark.parametrize("backend", ["arb", "mpmath"])
@pytest.mark.parametrize(
    ("path", "change", "reason"),
    [
        ("floor", lambda x: nudged(x, 1), "stated floor"),
        ("guarantee", lambda x: nudged(x, 1), "stated share"),
        ("lp_bound/upper", lambda _: "194.99999999999", "upper bound on the LP"),
        ("lp_bound/lower", lambda _: "195.00000000001", "lower bound on the LP"),
        ("unit", lambda _: "-1", "positive"),
        ("unit", lambda _: "1e-9000", "limit"),
        ("ladders/0/levels", lambda n: n + 1, "past its capacity"),
        ("ladders/0/levels", lambda _: 10**12, "whole number up to"),
        ("ladders/0/levels", lambda _: 0, "from 0"),
        ("ladders/0/levels", lambda _: ["0", "3", "2"], "rise from 0"),
        ("ladders/0/levels", lambda _: ["-5", "0"], "rise from 0"),
        ("ladders/0", lambda _: {"step": "0", "levels": 1}, "can run out"),
        ("ladders/0/step", lambda _: "-15", "negative"),
        ("ladders", lambda x: x[1:], "one ladder"),
        ("shares/0/share", lambda _: "1.01", "not a distribution"),
        ("shares/0/share", lambda _: "-0.01", "not a distribution"),
        ("shares", lambda x: x + x[:1], "two shares"),
        ("prices/0", lambda _: "-1", "negative"),
        ("routing", lambda x: x[1:], "each outcome"),
        ("resources/0/capacity", lambda _: "89", "past its capacity"),
        ("queries/0/outcomes/0/probability", lambda _: "0.99", "more than 1"),
        ("queries/0/outcomes/0/probability", lambda _: "-0.1", "negative"),
        ("queries/0/outcomes/0/options/0/size", lambda _: "-15", "a size"),
        ("queries/0/outcomes/0/options/0/resource", lambda _: -1, "index"),
        ("queries", lambda x: [{**q, "outcomes": 3} for q in x], "must be a list"),
    ],
)
def test_forged_certificates(saved, backend, path, change, reason):
    document = holder = json.loads(saved)
    *parents, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    for key in parents:
        holder = holder[key]
    holder[last] = change(holder[last])
    with pytest.raises(CertifyError, match=reason):
        check_certificate(document, backend)


def test_tables_past_the_limit_are_refused_at_once():
    instance = read_instance(table(*[(1, 1, 1)] * 50), 10**7)
    with pytest.raises(InputError, match="limit"):
        proved_floor(instance, BidPrices(Fraction(1), [Ladder(Fraction(1), range(10**7))], {}))
    assert proved_floor(instance, BidPrices(Fraction(1), [NEVER_FULL], {})) == 50
    with pytest.raises(ProofError, match="can run out"):
        proved_floor(
            read_instance(table(*[(1, 1, 1)] * 50), 49), BidPrices(Fraction(1), [NEVER_FULL], {})
        )


def test_a_floor_is_about_the_certificates_own_tables():
    statement = check_certificate(load_certificate(CASES / "other-tables.json"))
    assert "this certificate's tables" in statement and "bid-price" not in statement


def test_names_in_the_price_file_can_be_undone(cli):
    names = ["-2d", "'-2d", "'a", "=1+1", "-2", "'-2"]
    Path("a.csv").write_text("query,probability,reward\n" + "".join(f"{n},1,1\n" for n in names))
    run = cli("simulate", "a.csv", "--capacity", 9, "--prices", "p.csv", "--format", "json")
    assert "the price file writes" in " ".join(run.json["notices"])
    written = [row["query"] for row in csv.DictReader(Path("p.csv").read_text().splitlines())]
    assert [re.sub(r"^'(?=[' ]*[-+=@])", "", cell) for cell in written] == names
    assert not any(cell.startswith(("=", "-2d")) for cell in written)
