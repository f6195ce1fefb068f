# %% [markdown]
# # From the prophet inequality to $\gamma^*_k$
#
# **With one item to sell, a gambler can always get half of what a prophet gets. And with $k$?**
#
# A *gambler* sees offers one at a time, and must take or refuse each on the spot. She knows how
# likely each offer is, but not which will come. A *prophet* sees all the offers before choosing.
# This tutorial compares what the two earn on average. It needs only a first course in probability.
#
# ## One item
#
# Roll a die up to three times, and keep the roll at which you stop. The prophet sees all three
# rolls first. The gambler works backward. The last roll is worth $3.5$ on average, so she keeps a
# second roll of $4$ or more. Two rolls are then worth $4.25$, so she keeps a first roll of $5$ or
# more. Such a rule of play is called a *policy*, and it is *online* because it cannot see ahead.
#
# The function `value` does this calculation in exact fractions. Its report calls each roll a
# *query*, and has a third value, of the "LP relaxation", which we explain further down.

# %%
from fractions import Fraction

import matplotlib.pyplot as plt

import certify

certify.value(certify.example_path("die"))

# %% [markdown]
# The gambler gets $16/17$ of the prophet's reward. To state a problem of your own, give a list of
# rows. This one says that three offers come for sure, each uniform between $0$ and $1$, and that
# there is one item to sell.

# %%
certify.value([{"probability": 1, "reward": "uniform(0, 1)", "repeat": 3}], capacity=1)

# %% [markdown]
# The worst case is a sure offer of 1, followed by a long shot with the same mean. The gambler gets
# 1 on average whatever she does, and the prophet nearly 2. The classical *prophet inequality* says
# that nothing is worse: if the offers are independent, she can always earn half of the prophet's
# mean reward.

# %%
for odds in (2, 10, 1000):
    rows = [{"probability": 1, "reward": 1}, {"probability": Fraction(1, odds), "reward": odds}]
    print(f"one in {odds}: {certify.value(rows, capacity=1).online_over_prophet}")

# %% [markdown]
# ## Many seats
#
# A flight has 200 seats and five fare classes, which book in turn from the cheapest. The best
# policy keeps seats back from each class for the dearer ones to come. The number of seats that it
# keeps back is called the protection level.

# %%
fares = certify.example_path("fares")
certify.value(fares)

# %% [markdown]
# The prophet's reward is hard to compute, so the paper compares the gambler with something simpler.
# The *LP relaxation* is a linear program that may overbook, as long as the seats suffice on
# average. Its value, the LP bound, is therefore at least the prophet's. The paper's ratio
# $\gamma^*_k$ is the share of the LP bound that a gambler with $k$ seats can be sure of, whatever
# the independent offers are. It starts at the classical $1/2$. To compare it with what she earns on
# our flight, we shrink the flight and its demand together.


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
# 2. The paper's own policy, the *magician*, earns $\gamma^*_k$ of the LP bound and no more. What
#    does that cost on our flight?
# 3. Find a forecast for one seat that comes close to $\gamma^*_1$.
#
# ## Answers
#
# **1.** It should be at least 4. This is the value of going on that it must beat.

# %%
die = [{"query": "roll", "probability": "1/6", "reward": face, "repeat": 5} for face in range(1, 7)]
print(float(certify.value(die, capacity=2).thresholds[0].least_reward))

# %% [markdown]
# **2.** It costs under two percent, because 200 seats already make $\gamma^*_k$ large. Here is what
# the magician is proved to earn, beside a policy that sets a least price for each seat.

# %%
for result in certify.simulate(fares, policies=["magician", "bid-price"], runs=100).policies:
    print(f"{result.name}: at least {int(result.floor)}")

# %% [markdown]
# **3.** Let cheap demand be ample, so that it is nearly sure, and follow it with a long shot.

# %%
rows = [{"demand": 20, "reward": 1}, {"demand": "0.001", "reward": 1000}]
print(certify.value(rows, capacity=1, digits=4).online_over_relaxation)
print(certify.tight_ratio(1))
