"""Bid prices on bands: the floor against brute force, forged tables, and the compact price file."""

import csv
import io
import json
import math
import random
from contextlib import contextmanager
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from unittest.mock import patch

import pytest

from certify import (
    CertifyError,
    ProofError,
    RoutedPolicy,
    check_certificate,
    example_path,
    load_certificate,
    read_instance,
    simulate,
)
from certify.check.kinds import from_json
from certify.policies.bid_price import band_search, price_file
from certify.policies.bid_price import policy as bid_price
from tests.policies.test_bid_price import exact_mean
from tests.tools import table

SAMPLE = Path(__file__).parents[1] / "samples" / "floor-v2.json"


@contextmanager
def narrow(width=60, sizes=2):
    """Give even a tiny instance bands, of at most this width."""
    settings = {"DEFAULT_STATES": 0, "_FEW_STATES": 0, "_LEAST_WIDTH": width, "_SIZES": sizes}
    with patch.object(bid_price, "DEFAULT_STATES", 0), patch.multiple(band_search, **settings):
        yield


def log(searches, chance, *, fine=False):
    generator, rows = random.Random(1), []
    for search in range(searches):
        for j in generator.sample(range(4), 2):
            bid = round(generator.uniform(0.1, 0.9), 6 if fine else 1)
            rows.append((search, "click", chance, j, bid, bid, round(searches * chance / 7)))
    return read_instance(
        table(*rows, header="query,outcome,probability,resource,reward,size,capacity")
    )


def inequality_holds(document):
    """Test W(t) <= W(t+1) + Σ c·max(0, gain) at every query and level, from the JSON alone."""
    shares = {(s["outcome"], s["resource"]): Fraction(s["share"]) for s in document["shares"]}
    listed = {n for n, _ in shares}
    for j, ladder in enumerate(document["ladders"]):
        step, n = Fraction(ladder["step"]), -1

        def entry(t, level, j=j):
            later = [w for w in document["tables"] if w["resource"] == j and w["query"] >= t]
            falls = list(map(int, later[0]["falls"].split())) if later else []
            return sum(falls[max(0, level - later[0]["low"]) :]) if later else 0

        for t, query in enumerate(document["queries"]):
            sides = [entry(t + 1, x) for x in range(ladder["levels"])]
            for outcome in query["outcomes"]:
                n, options = n + 1, outcome["options"]
                share = shares.get((n, j), 0) if n in listed else options[0]["resource"] == j
                for x in range(ladder["levels"]):
                    gains = [0]
                    for option in (o for o in options if o["resource"] == j):
                        after = x + (math.ceil(Fraction(option["size"]) / step) if step else 0)
                        if after < ladder["levels"]:
                            units = Fraction(option["reward"]) / Fraction(document["unit"])
                            gains.append(units + entry(t + 1, after) - entry(t + 1, x))
                    sides[x] += Fraction(outcome["probability"]) * share * max(gains)
            if any(entry(t, x) > side for x, side in enumerate(sides)):
                return False
    return True


def crowded(seed):
    """Five queries that ask two small resources for far more than they have."""
    generator, rows = random.Random(seed), []
    for query in range(5):
        for outcome in range(generator.randint(1, 2)):
            chance = Fraction(generator.randint(2, 5), 10)
            for name in generator.sample("ab", generator.randint(1, 2)):
                numbers = generator.randint(1, 9), generator.randint(2, 5), 6
                rows.append((query, outcome, chance, name, *numbers))
    return read_instance(
        table(*rows, header="query,outcome,probability,resource,reward,size,capacity")
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_mean_over_every_path_reaches_the_floor(seed):
    instance, width, sizes = crowded(seed), 1 + seed % 4, (0.1, 2)[seed // 4 % 2]
    with narrow(width, sizes):
        policy = RoutedPolicy(instance, "bid-price")
        certificate = simulate(instance, policies="bid-price", runs=1).certificate
    assert 0 < policy.floor <= exact_mean(instance, policy)
    document = certificate.to_json()
    assert check_certificate(document) == check_certificate(document, "mpmath")
    assert document["version"] == 2 and inequality_holds(document)


@pytest.fixture(scope="module")
def saved():
    with narrow(6, 0.25):
        return json.dumps(
            simulate(log(14, 0.5), policies="bid-price", runs=1).certificate.to_json()
        )


def test_a_mutated_table_passes_only_if_the_inequality_holds_everywhere(saved):
    generator, verdicts = random.Random(0), []
    for _ in range(150):
        document = json.loads(saved) | {"floor": "0", "guarantee": "0"}
        chosen = generator.choice(document["tables"])
        falls = list(map(int, chosen["falls"].split()))
        i, change = generator.randrange(len(falls)), generator.choice([-1000, -1, 1, 3, 1000])
        match generator.randrange(5):
            case 0:
                falls[i] = max(0, falls[i] + change)
            case 1:
                chosen["low"] = max(0, chosen["low"] + generator.choice([-2, -1, 1, 2]))
            case 2:
                falls = [*falls[:-1], 0, falls[-1]]  # the band's top reaches a level further
            case 3:
                falls = falls[1:]
            case _:
                document["tables"].remove(chosen)
        chosen["falls"] = " ".join(map(str, falls))
        try:
            verdicts.append(bool(check_certificate(document)))
        except ProofError:
            verdicts.append(False)
        else:
            assert inequality_holds(document)
    assert 5 < sum(verdicts) < 110


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"falls": "5 -3 2"}, "whole numbers"),
        ({"falls": f"{2**62} 1"}, "sum of a table's falls"),
        ({"falls": "999999999999"}, "promises more"),
        ({"low": -1}, "whole number"),
        ({"query": 99}, "not there"),
        ({"query": 13}, "order"),
        ({"resource": 7}, "not there"),
    ],
)
def test_forged_tables(saved, change, reason):
    document = json.loads(saved)
    document["tables"][0] |= change
    with pytest.raises(CertifyError, match=reason):
        check_certificate(document)


def test_a_table_built_in_python_may_not_rise(saved):
    certificate = from_json(json.loads(saved))
    assert certificate == from_json(json.loads(saved))
    certificate.bands.entries[certificate.bands.bands[0].start] = 0
    with pytest.raises(ProofError, match="never rise"):
        check_certificate(certificate)


def test_the_saved_sample_opens():
    certificate = load_certificate(SAMPLE)
    assert certificate.to_json() == json.loads(SAMPLE.read_text()) and certificate.VERSION == 2
    assert "earns at least" in check_certificate(certificate)


@pytest.mark.parametrize(
    ("chance", "fine", "least"), [(1, False, 0.99), (0.5, False, 0.96), (1, True, 0.95)]
)
def test_a_log_keeps_its_capacity(chance, fine, least):
    with narrow(400):
        report = simulate(log(1500, chance, fine=fine), policies="bid-price", runs=40)
    (ours,) = report.policies
    assert ours.guarantee >= least and ours.mean >= ours.floor - 4 * ours.stderr - 1e-6
    assert any("can waste about" in notice for notice in report.notices) == fine


def price(lines, resource, position, used, size):
    """The documented rule: return the price in units and the books after, or None."""
    own = [line for line in lines[resource] if int(line["until"]) >= position]
    own = [line for line in own if line["until"] == own[0]["until"]]
    step = Fraction(own[0]["step"])
    after = used + (math.ceil(size / step) if step else 0)
    if after > int(own[0]["top"]):
        return None
    total = 0
    for line in own:
        levels, listed = ([int(n) for n in line[key][1:-1].split()] for key in ("levels", "prices"))
        levels = levels if len(levels) > 1 else accumulate([*levels, *[1] * len(listed)])
        total += sum(p for level, p in zip(levels, listed, strict=False) if used <= level < after)
    return total, Fraction(own[0]["unit"]), after


@pytest.mark.parametrize("kind", ["bands", "rounded bands", "full", "listed"])
def test_the_compact_price_file_gives_the_policys_decisions(kind, monkeypatch):
    monkeypatch.setattr(price_file, "MAX_LINES", 0)
    monkeypatch.setattr(price_file, "_PRICES_A_LINE", 7)
    generator = random.Random(2)
    if kind == "listed":
        rows = [(0.8, generator.randint(1, 99), generator.randint(10**6, 10**7)) for _ in range(7)]
        instance = read_instance(table(*rows), 2 * 10**7)
    else:
        instance = (
            read_instance(example_path("clinic"))
            if kind == "full"
            else log(200, 0.5, fine=kind != "bands")
        )
    with narrow(40) if "bands" in kind else patch.dict({}):
        text, policy = (
            simulate(instance, policies="bid-price", runs=1).prices(),
            RoutedPolicy(instance, "bid-price"),
        )
    lines = {name: [] for name, _ in instance.resources}
    for line in csv.DictReader(io.StringIO(text)):
        lines[line["resource"]].append(line)
    decisions = set()
    for _ in range(20):
        policy.reset()
        books, coming = dict.fromkeys(lines, 0), generator.random()  # some runs leave the bands
        for position, query in enumerate(instance.queries, 1):
            if generator.random() > coming:
                continue
            outcome, offers = generator.choice(query.outcomes), []
            for j, reward, size in outcome.options:
                name = instance.resources[j].name
                if found := price(lines, name, position, books[name], size):
                    offers.append((reward / found[1] - found[0], name, found[2]))
            gain, name, after = max(offers, key=lambda offer: offer[0], default=(-1, None, 0))
            if gain >= 0:
                books[name] = after
            assert policy.offer(query.name, outcome.name) == (name if gain >= 0 else None)
            decisions.add((gain >= 0, bool(offers)))
    assert {(True, True), (False, True)} <= decisions


def test_the_opening_says_when_a_baseline_earned_more():
    rows = table(*[("1/2", 1, 1)] * 40)
    report = simulate(rows, capacity=20, points=2, policies=["bid-price", "greedy"], runs=200)
    ours, greedy = report.policies
    text = " ".join(report.render().split())
    assert (
        f"But greedy earned clearly more in these runs, {greedy.mean:.7g} against {ours.mean:.7g}"
        in text
    )
    assert "it has no proved floor" in text
    assert "But" not in simulate(rows, capacity=20, runs=200).render()


def test_a_long_table_gets_fewer_runs_and_is_told():
    rows = table(*[("1/1000", 1, 1)] * 2500)
    report = simulate(rows, capacity=1, policies="greedy")
    assert report.runs == 2000 and "--runs sets it" in " ".join(report.render().split())
    assert report.policies == simulate(rows, capacity=1, policies="greedy", runs=2000).policies
    assert simulate(rows[:9], capacity=1, policies="greedy").runs == 10_000
