# %% [markdown]
# # Build a hard instance, and check it
#
# **When rewards equal sizes, the paper's policy earns 0.3557 of the LP bound, and its Proposition 3
# shows that none can promise more than 0.432. Can you find a harder instance?**
#
# An upper bound is just an instance on which even the best online policy does badly. So we invent
# one, work out its value by hand, and let the machine confirm it.
#
# ## A trap
#
# Offer a sure query of size $d$. Follow it with many rare ones, each slightly too large to fit
# beside it. A policy that takes the first blocks all the others. One that waits may get nothing.
# With one rare query expected in all, the load is just over $1$, so the LP is worth $1$.

# %%
from fractions import Fraction

import matplotlib.pyplot as plt

import certify
import derivations

EXCESS = Fraction(1, 10**6)


def trap(d, count):
    """Return the instance table: a sure query, and then `count` rare ones."""
    sizes = [(1, d)] + [(Fraction(1, count), 1 - d + EXCESS)] * count
    return [{"probability": p, "reward": size, "size": size, "capacity": 1} for p, size in sizes]


def by_hand(d, count):
    """Return what serving the sure query earns, and what refusing it earns."""
    some_rare_one_comes = 1 - (1 - Fraction(1, count)) ** count
    return d, (1 - d + EXCESS) * some_rare_one_comes


certify.value(trap(Fraction(1, 4), 3), decisions=True)

# %% [markdown]
# With $d = 1/4$ the best policy refuses the sure query. A larger $d$ makes refusing worse and
# serving better, so the hardest instance is where the two are equal.

# %%
sizes = [Fraction(n, 100) for n in range(25, 50)]
serve, refuse = zip(*(by_hand(d, 100) for d in sizes), strict=True)
plt.plot(sizes, serve, label="serve the sure query, by hand")
plt.plot(sizes, refuse, label="refuse it, by hand")
plt.plot(sizes, [certify.value(trap(d, 100)).online for d in sizes], "k.", label="certify.value")
plt.axhline(0.432, color="grey", linestyle=":", label="Proposition 3")
plt.xlabel("size $d$ of the sure query")
plt.ylabel("share of the LP bound")
plt.legend()
plt.show()

# %% [markdown]
# ## Have it checked
#
# No limit is needed to beat 0.432. The certificate holds the whole instance, so a referee can prove
# the value again from that alone.

# %%
worth = certify.value(trap(Fraction("0.3873"), 100))
print(certify.check_certificate(worth.certificate))

# %% [markdown]
# In the limit of many rare queries, the bound has a closed form.

# %%
derivations.derive(topic="unit-density-upper")

# %% [markdown]
# ## Exercises
#
# 1. Does the trap work against the prophet too?
# 2. How fast does the value approach its limit as the rare queries become more numerous?
# 3. With three units, how little of the prophet's reward can you force?
#
# ## Answers
#
# **1.** Much less well. The prophet can serve only one query too, so it earns far less than the LP.

# %%
print(float(worth.online_over_prophet))

# %% [markdown]
# **2.** From above, and the gap shrinks like $1/n$.

# %%
limit = certify.constants().unit_density_best_upper.lower
for count in (10, 100, 1000):
    online = certify.value(certify.hard_instance("unit-density-upper", horizon=count + 1)).online
    print(f"n = {count:4}: n times the gap is about {float(count * (online - limit)):.3f}")

# %% [markdown]
# **3.** Send three sure queries, two Poisson streams of rising rewards, and a long shot. Choose
# each reward so that the policy is indifferent. No instance can go below $\gamma^*_3$.

# %%
print(float(certify.value(certify.hard_instance("prophet-upper", k=3)).online_over_prophet))
print(certify.prophet_bound(3))
print(certify.tight_ratio(3))
