"""Coq's `earned` and Python give the same mean reward to the same policy, exactly."""

import random
import re
from fractions import Fraction

import certify
from certify.ledger.run import random_probabilities
from tests.tools import needs_coq, table

pytestmark = needs_coq

# A rule is a list of (query, outcome, room left, chance of serving).
OPENING = """
From Coq Require Import QArith List. From Ocrs Require Import Rational. Import ListNotations.
Fixpoint left (room : Q) (qs : list (list (Q * Q))) (past : list (option (nat * bool))) : Q :=
  match qs, past with
  | q :: qs', Some (i, true) :: past' => left (room - snd (nth i q (0, 0))) qs' past'
  | _ :: qs', _ :: past' => left room qs' past'
  | _, _ => room
  end.
Definition play (rule : list (nat * nat * Q * Q)) rewards room qs := Qred (earned_q
  (fun past i => fold_right (fun '(t, j, x, chance) rest =>
     if (Nat.eqb t (length past) && Nat.eqb i j && Qeq_bool x (left room qs past))%bool
     then chance else rest) 0 rule)
  (fun t i => nth i (nth t rewards []) 0) [] room qs).
"""


def coq(value):
    if isinstance(value, list):
        return f"[{'; '.join(map(coq, value))}]"
    if isinstance(value, tuple):
        return f"({', '.join(map(coq, value))})"
    return (
        f"{value}%nat" if isinstance(value, int) else f"({value.numerator} # {value.denominator})"
    )


def earned(library, games):
    calls = (" ".join(map(coq, game)) for game in games)
    lines = (f"Compute let q := play {call} in (Qnum q, Zpos (Qden q)).\n" for call in calls)
    printed = library.run(OPENING + "".join(lines))
    return [Fraction(int(p), int(q)) for p, q in re.findall(r"\((\d+)%Z, (\d+)%Z\)", printed)]


def test_the_best_policy_of_a_knapsack(library):
    generator, games, values = random.Random(21), [], []
    for _ in range(12):
        rows = [
            (t, i, *(Fraction(generator.randint(1, top), 6) for top in (3, 30, 6)))
            for t in range(4)
            for i in range(2)
        ]
        header = "query,outcome,probability,reward,size"
        found = certify.value(table(*rows, header=header), capacity=1, decisions=True)
        rule = [
            (int(d.query), int(d.outcome), *d.left.values(), Fraction(d.size is not None))
            for d in found.decisions
        ]
        queries = [rows[n : n + 2] for n in range(0, 8, 2)]
        rewards = [[row[3] for row in query] for query in queries]
        games.append((rule, rewards, Fraction(1), [[row[2::2] for row in q] for q in queries]))
        values.append(found.online)
    assert earned(library, games) == values


def test_the_conservative_magician(library):
    generator, games, values = random.Random(22), [], []
    for k in (1, 2, 3) * 3:
        p = random_probabilities(generator, k)[:6]
        rewards = [Fraction(generator.randint(0, 9)) for _ in p]
        solution = certify.solve_lp(p, k)
        rule = [
            (t, 0, Fraction(k - used), Fraction(1) if used < step.used else step.tie)
            for t, step in enumerate(solution.policy)
            for used in range(step.used + 1)
        ]
        games.append((rule, [[r] for r in rewards], Fraction(k), [[(x, Fraction(1))] for x in p]))
        values.append(solution.theta * sum(x * r for x, r in zip(p, rewards, strict=True)))
    assert earned(library, games) == values
