# %% [markdown]
# # From the prophet inequality to $\gamma^*_k$
#
# **With one item to sell, a gambler can always get half of what a prophet gets. And with $k$?**
#
# ## One item
#
# Roll a die up to three times, and keep the roll at which you stop. The prophet sees all three
# rolls first. The gambler works backward: a roll is worth keeping if it beats the value of going
# on.

# %%
from fractions import Fraction

import matplotlib.pyplot as plt

import certify

certify.value(certify.example_path("die"))

# %% [markdown]
# The gambler gets $16/17$ of the prophet's reward. Continuous offers work in the same way.

# %%
certify.value([{"probability": 1, "reward": "uniform(0, 1)", "repeat": 3}], capacity=1)

# %% [markdown]
# The worst case is a sure 1 followed by a long shot with the same mean. The gambler gets 1 whatever
# she does, and the prophet nearly 2. The classical prophet inequality says that nothing is worse.

# %%
for odds in (2, 10, 1000):
    rows = [{"probability": 1, "reward": 1}, {"probability": Fraction(1, odds), "reward": odds}]
    print(f"one in {odds}: {certify.value(rows, capacity=1).online_over_prophet}")

# %% [markdown]
# ## Many seats
#
# A flight has 200 seats and five fare classes, which book in turn from the cheapest. The best
# policy keeps seats back from each class for the dearer ones to come.

# %%
fares = certify.example_path("fares")
certify.value(fares)

# %% [markdown]
# The LP relaxation asks only that the seats suffice on average, so it is worth at least the
# prophet. The paper's ratio $\gamma^*_k$ is the share of the LP that $k$ seats can be sure of, on
# any forecast. It starts at the classical $1/2$. We shrink the flight and its demand together, and
# compare.


# %%
def flight(seats):
    """Return the five classes, with their demand scaled to so many seats."""
    classes = certify.read_instance(fares).to_json()["rows"]
    share = Fraction(seats, 200)
    return [row | {"demand": Fraction(row["demand"]) * share, "capacity": seats} for row in classes]


sizes = [1, 2, 3, 5, 10, 20, 50, 100, 200]
worths = [certify.value(flight(k)) for k in sizes]
plt.semilogx(sizes, [w.online_over_prophet.lower for w in worths], "s-", label="online / prophet")
plt.semilogx(sizes, [w.online_over_relaxation.lower for w in worths], "o-", label="online / LP")
plt.semilogx(sizes, [certify.tight_ratio(k).lower for k in sizes], "k.-", label=r"$\gamma^*_k$")
plt.xlabel("seats $k$")
plt.ylabel("share")
plt.legend()
plt.show()

# %% [markdown]
# ## Exercises
#
# 1. With five rolls and two to keep, what should the first roll be for you to keep it?
# 2. The paper's magician earns $\gamma^*_k$ of the LP and no more. What does that cost here?
# 3. Find a forecast for one seat that comes close to $\gamma^*_1$.
#
# ## Answers
#
# **1.** At least 4.

# %%
die = [{"query": "roll", "probability": "1/6", "reward": face, "repeat": 5} for face in range(1, 7)]
print(float(certify.value(die, capacity=2).thresholds[0].least_reward))

# %% [markdown]
# **2.** Under two percent, because 200 seats already make $\gamma^*_k$ large.

# %%
for result in certify.simulate(fares, policies=["magician", "bid-price"], runs=100).policies:
    print(f"{result.name}: at least {int(result.floor)}")

# %% [markdown]
# **3.** Let cheap demand be ample, so that it is nearly sure, and follow it with a long shot.

# %%
rows = [{"demand": 20, "reward": 1}, {"demand": "0.001", "reward": 1000}]
print(certify.value(rows, capacity=1, digits=4).online_over_relaxation)
print(certify.tight_ratio(1))
