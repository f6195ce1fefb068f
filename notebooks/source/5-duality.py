# %% [markdown]
# # Duality and the worst-case instance
#
# **The magician ignores rewards altogether. Is there a market in which even the best policy,
# knowing all the reward distributions, earns no larger a share than it does?**
#
# There is, and the dual of the magician's LP writes it down. We derive that dual for one unit and
# two queries, where it fits on a page.

# %%
from fractions import Fraction

import matplotlib.pyplot as plt

import certify
import derivations

derivations.derive(1, topic="dual", horizon=2)

# %% [markdown]
# ## Reading the dual
#
# Think of $\xi_t$ as the reward of query $t$. Then $\sum_t p_t \xi_t = 1$ says that serving
# everyone who asks, which the LP relaxation may do, is worth $1$. The sum over later queries in
# each constraint is the value of keeping the unit, and $\beta_{l,t}$ is the gain from selling it
# now. So the constraints are Bellman's inequalities, and the objective is the best online reward.
# The dual chooses the rewards to make that as small as it can.
#
# Here are two units and four queries.

# %%
p = [Fraction(1, 2)] * 4
solution = certify.solve_lp(p, k=2)
print(solution)
print("rewards:", *solution.xi)

# %% [markdown]
# Let us value this market by backward induction, from the last query, with no LP in sight.


# %%
def best_online(rewards, show=False):
    """Return the most that two units can earn from queries of probability 1/2."""
    value = [0, 0, 0]  # of having 0, 1 and 2 units left
    for reward in reversed(rewards):
        keep = [value[1] - value[0], value[2] - value[1]]
        if show:
            print(f"it pays {reward}; the last unit is worth {keep[0]} later, the other {keep[1]}")
        value = [0, *(value[n + 1] + Fraction(max(0, reward - keep[n]), 2) for n in (0, 1))]
    return value[2]


print("the best online reward is", best_online(solution.xi, show=True))

# %% [markdown]
# It is exactly $\theta^*$. Every query but the last pays just what one of the units is worth later,
# and that is the unit for which the magician tosses a coin. This indifference is complementary
# slackness.
#
# ## The shape of the worst case
#
# With many queries the rewards form a staircase, with one step for each unit. A rare, large prize
# comes last and makes it costly to sell out.

# %%
many = certify.solve_lp([Fraction(1, 20)] * 80, k=4)
plt.step(range(1, 80), [float(xi) for xi in many.xi[:-1]], where="mid", label=r"reward $\xi_t$")
plt.vlines([t + 0.5 for t in many.breakpoints], 0, 0.3, "grey", ":", label="breakpoints")
plt.title(f"Four units and 80 queries; the last pays {float(many.xi[-1]):.2f}")
plt.xlabel("query $t$")
plt.ylabel("reward")
plt.legend()
plt.show()

# %% [markdown]
# On this market, what do the usual policies earn? The LP bound is $1$.

# %%
rows = [{"probability": chance, "reward": xi} for chance, xi in zip(many.p, many.xi, strict=True)]
names = ["magician", "static-threshold", "greedy", "optimal"]
report = certify.simulate(rows, capacity=4, policies=names, gamma="instance", runs=1000)
print(many)
for policy in report.policies:
    print(f"{policy.name:17} {policy.expected:.6f}")

# %% [markdown]
# The dynamic program can only tie with the magician.
#
# ## Exercises
#
# 1. For one unit and two queries, find $\theta^*$ and the rewards for general $p_1, p_2$.
# 2. Let $p_2 \to 0$ with $p_1 = 1 - p_2$. Which classical example appears?
# 3. Halve the last reward in the certificate for four queries. Which conditions break?
#
# ## Answers
#
# **1.** Indifference at the first query means $\xi_1 = p_2 \xi_2$, and the normalisation does the
# rest.

# %%
derivations.derive(1, topic="lp", horizon=2)

# %% [markdown]
# **2.** A sure reward of $1/2$ is followed by a prize with the same mean that almost never comes. A
# policy must choose between them, while the prophet gets nearly both. This is why $1/2$ is tight
# for one unit.
#
# **3.** The mean total reward $\sum_t p_t \xi_t$ is no longer $1$, and the last query's constraints
# are no longer tight.

# %%
forged = solution.certificate.to_json()
forged["xi"][3] = "8/19"
try:
    certify.check_certificate(forged)
except certify.ProofError as error:
    print(str(error).replace("; ", "\n"))
