# %% [markdown]
# # A booking problem, from CSV to policy
#
# **A guesthouse has five rooms for a festival night, and requests arrive over two weeks. Early
# guests pay little, and late ones pay well but may not come. Whom should it accept?**
#
# We describe demand in a table. Each day brings at most one request, of one of several kinds.

# %%
import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import certify

lines = ["query,outcome,probability,reward"]
for day in range(1, 15):
    lines.append(f"day {day},budget,{70 - 5 * day}%,60")
    lines.append(f"day {day},regular,25%,110")
    lines.append(f"day {day},last minute,{2 * day}%,260")
Path("guesthouse.csv").write_text("\n".join(lines))
print("\n".join(lines[:4]))

instance = certify.read_instance("guesthouse.csv", capacity=5)
print(instance)

# %% [markdown]
# ## Compare the policies
#
# The LP bound is what we could earn if five rooms had to suffice only on average. Nobody can beat
# it, not even a prophet who sees all the requests first.

# %%
report = certify.simulate(instance, runs=20_000, seed=1)
report

# %% [markdown]
# The magician earns its certified share of the bound, and no more. Here the dynamic program does
# clearly better, and for a single resource it is the one to use. The magician's strengths lie
# elsewhere: its share holds on every instance, it treats all the requests that it wants alike, and
# it extends to many resources, where a dynamic program is out of reach.

# %%
days = np.arange(1, 15)
for policy in report.policies:
    if policy.name in ("magician", "greedy", "optimal"):
        plt.plot(days, np.divide(policy.served, report.arrived), "o-", label=policy.name)
plt.xlabel("day")
plt.ylabel("share of requests accepted")
plt.legend()
plt.show()

# %% [markdown]
# Greedy sells out early, to the budget guests. The magician's rate climbs only because the mix of
# requests improves: within each kind, its rate is the same every day.
#
# ## Take bookings
#
# A `RoutedPolicy` answers real requests one at a time. Days with no request are skipped. It can be
# stored between requests, and goes on where it stopped.

# %%
desk = certify.RoutedPolicy(instance, gamma="instance", seed=2)
requests = [
    (1, "budget"),
    (3, "regular"),
    (4, "budget"),
    (8, "last minute"),
    (9, "regular"),
    (13, "last minute"),
]
for day, kind in requests:
    answer = desk.offer(f"day {day}", kind)
    print(f"day {day:2}, {kind}: {'accept' if answer else 'decline'}")
    desk = pickle.loads(pickle.dumps(desk))
print("earned", desk.reward)

# %% [markdown]
# ## Exercises
#
# 1. Which kinds of guest does the LP bound serve, and how often? Compute the bound by hand.
# 2. How do the policies compare as the number of rooms changes?
# 3. The `clinic` example has three doctors and visits of several lengths. Which policy applies?
#
# ## Answers
#
# **1.** We expect $2.1$ last-minute guests and $3.5$ regular ones. The LP takes all of the first,
# fills the other $2.9$ rooms with regulars, and takes no budget guest. That is worth
# $2.1 \cdot 260 + 2.9 \cdot 110 = 865$.
#
# **2.** With `gamma="instance"` the magician promises the most that this demand allows. Greedy is
# poor when rooms are scarce, and catches up once there is room for nearly everyone.

# %%
rooms, names = range(1, 13), ["magician", "static-threshold", "greedy", "optimal"]
reports = [
    certify.simulate("guesthouse.csv", capacity=k, policies=names, gamma="instance", runs=1)
    for k in rooms
]
for i, name in enumerate(names):
    plt.plot(rooms, [r.policies[i].share for r in reports], "o-", label=name)
plt.plot(
    rooms, [certify.tight_ratio(k).lower for k in rooms], "k:", label=r"guarantee $\gamma^*_k$"
)
plt.xlabel("rooms $k$")
plt.ylabel("expected share of the LP bound")
plt.legend()
plt.show()

# %% [markdown]
# **3.** Its rewards are the minutes booked, so the unit-density policy applies. A patient has a
# choice of doctor, so the dynamic program does not.

# %%
certify.simulate(certify.example_path("clinic"), gamma="instance", seed=1)
