# %% [markdown]
# # The magician and its LP
#
# **You have two tickets, and four people may ask for one, each with probability 1/2. What is the
# best chance of a ticket that you can promise to every one of them?**
#
# They come in order, and you must answer each at once. First come, first served is good for the
# first two and bad for the last. We want one number $\theta$ such that everyone who asks is served
# with probability $\theta$. Each person is called a *query*, and a policy that keeps such a promise
# is a *magician*, or an online contention resolution scheme (OCRS). This is the problem of Section
# 3.1 of Jiang, Ma and Zhang,
# *Tight Guarantees for Multi-unit Prophet Inequalities and Online Stochastic Knapsack*.

# %%
from fractions import Fraction

import matplotlib.pyplot as plt

import certify

p = [Fraction(1, 2)] * 4

# %% [markdown]
# ## By hand
#
# Before each query we know the *law* of the number of tickets gone: the chance that it is 0, 1 or
# 2. To keep the promise we must say yes on a set of histories of total probability $\theta$. The
# conservative magician picks those with the *fewest* tickets gone, which puts off selling out for
# as long as possible.


# %%
def play(theta, show=False):
    """Return the chance that a ticket is left for the last query."""
    law = [Fraction(1), Fraction(0), Fraction(0)]  # of 0, 1 and 2 tickets gone
    for t, chance in enumerate(p[:-1], 1):
        first = min(theta, law[0])  # say yes with none gone, as far as that reaches
        second = min(theta - first, law[1])  # and then with one gone, as far as that does
        law = [
            law[0] - chance * first,
            law[1] + chance * (first - second),
            law[2] + chance * second,
        ]
        if show:
            print(f"after query {t}:", *law)
    return law[0] + law[1]


print("a ticket is left with chance", play(Fraction(2, 3), show=True))

# %% [markdown]
# With $\theta = 2/3$ a ticket is left more often than the last query needs, so we can promise more.
# But a larger promise uses up tickets faster. The best $\theta$ is where the two meet (Lemma 1).

# %%
thetas = [Fraction(n, 100) for n in range(40, 101)]
plt.plot(thetas, [play(theta) for theta in thetas], label="a ticket is left for query 4")
plt.plot(thetas, thetas, "--", label=r"what query 4 needs, $\theta$")
plt.xlabel(r"the promise $\theta$")
plt.ylabel("probability")
plt.legend()
plt.show()

# %% [markdown]
# From $\theta = 2/3$ to $6/7$ the falling line is $(14 - 11\theta)/8$, which equals $\theta$ at
# $14/19$. Past $6/7$ the promise to the third query cannot be kept either. At $\theta = 1$ the
# magician is first come, first served.
#
# ## As a linear program
#
# Could a cleverer policy do better? Let $x_{l,t}$ be the chance that query $t$ gets the $l$-th
# ticket. That needs query $t$ to ask, and exactly $l - 1$ tickets to be gone, so *every* policy
# obeys
#
# $$x_{1,t} \le p_t \Big(1 - \sum_{\tau < t} x_{1,\tau}\Big), \qquad
# x_{2,t} \le p_t \sum_{\tau < t} (x_{1,\tau} - x_{2,\tau}), \qquad
# x_{1,t} + x_{2,t} \ge \theta\, p_t.$$
#
# `solve_lp` maximises $\theta$ over these constraints, and proves its answer optimal.

# %%
solution = certify.solve_lp(p, k=2)
print(solution)
for t, rule in enumerate(solution.policy, 1):
    print(
        f"query {t}: yes if fewer than {rule.used} gone, and with chance {rule.tie} at {rule.used}"
    )

# %%
queries = [1, 2, 3, 4]
first, second = (
    [float(x / chance) for x, chance in zip(row, p, strict=True)] for row in solution.x
)
plt.bar(queries, first, label="gets the first ticket")
plt.bar(queries, second, bottom=first, label="gets the second ticket")
plt.xticks(queries)
plt.ylim(0, 1)
plt.xlabel("query")
plt.ylabel("probability, given that it asks")
plt.legend()
plt.show()

# %% [markdown]
# The bars are level, and the LP's optimum is the policy that we found by hand. Theorem 1 says that
# this always happens.
#
# ## Exercises
#
# 1. Under first come, first served, what is the chance that the fourth query is served if it asks?
# 2. With one ticket and probabilities $1/2, 1/2$, find $\theta^*$ by hand.
# 3. Keep two tickets and two expected requests, but spread these over more people. What happens?
#
# ## Answers
#
# **1.** It is served if at most one of the other three asks: $(1 + 3)/8 = 1/2$. The magician raises
# that to $14/19$ by sometimes turning the first ones away.
#
# **2.** The first query takes the ticket with probability $\theta/2$, so we need
# $1 - \theta/2 \ge \theta$, which gives $2/3$.

# %%
print(certify.solve_lp("1/2,1/2", k=1))

# %% [markdown]
# **3.** The promise falls (Lemma 2), toward a limit $\gamma^*_2$. The next notebook finds it.

# %%
for people in (4, 8, 40, 400):
    print(certify.solve_lp([Fraction(2, people)] * people, k=2))
print(certify.tight_ratio(2))
