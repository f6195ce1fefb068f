# %% [markdown]
# # A booking problem, from CSV to policy
#
# **A guesthouse has five rooms for a festival night, and requests arrive over two weeks. Early
# guests pay little, and late ones pay well but may not come. Whom should it accept?**
#
# We describe demand in a table. Each day brings at most one request, of one of several kinds.

# %%
import csv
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
# There is a real choice here.
#
# - **The magician** treats alike all the requests that it wants, early or late, and needs no order
#   in advance. It pays for that by holding rooms back.
# - **Bid prices** earn more, and come with a floor that is proved for this very table. They must
#   know the order of the days, and they favour some guests over others.

# %%
days = np.arange(1, 15)
for policy in report.policies:
    if policy.name in ("magician", "greedy", "bid-price"):
        asked = policy.routed or report.arrived  # the magician counts the requests that it wants
        plt.plot(days, np.divide(policy.served, asked), "o-", label=policy.name)
plt.xlabel("day")
plt.ylabel("share of requests accepted")
plt.legend()
plt.show()

# %% [markdown]
# The magician's line is flat, at $\gamma^*_5$. Greedy sells out early, to the budget guests.
#
# ## The price list
#
# The bid-price policy is a table that the front desk can use: accept a guest who pays at least the
# price for that day and that number of free rooms.

# %%
prices = list(csv.DictReader(report.prices().splitlines()))
for rooms in range(1, 6):
    line = [float(row["least_reward"]) for row in prices if row["capacity_left"] == str(rooms)]
    plt.plot(days, line, "o-", label=f"{rooms} free")
for fare in (60, 110):
    plt.axhline(fare, color="grey", linestyle=":")
plt.xlabel("day")
plt.ylabel("least fare worth accepting")
plt.legend()
plt.show()
print(certify.check_certificate(report.certificate))

# %% [markdown]
# ## Take bookings
#
# A `RoutedPolicy` answers real requests one at a time. Days with no request are skipped. It can be
# stored between requests, and goes on where it stopped.

# %%
desk = certify.RoutedPolicy(instance, "bid-price")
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
rooms, names = range(1, 13), ["magician", "static-threshold", "greedy", "bid-price"]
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
# choice of doctor, so `optimal` does not. Bid prices apply to every instance.

# %%
certify.simulate(certify.example_path("clinic"), gamma="instance", seed=1)
