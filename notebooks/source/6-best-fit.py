# %% [markdown]
# # Best-fit, its invariant and unit density
#
# **Queries now have sizes, and their expected total is at most the capacity. With what probability
# can we promise to serve each one, even a last query that needs the whole knapsack?**
#
# That last query needs the knapsack to be empty. So the Best-fit Magician (Algorithm 2) does the
# opposite of the conservative one: it says yes on the *fullest* histories where the query still
# fits, and spares the empty ones. Here it is on the paper's Example 1.

# %%
import matplotlib.pyplot as plt
import numpy as np

import certify
import derivations

example = certify.paper_instance("example-1", epsilon="1/100")
analysis = certify.best_fit(example.queries, gamma="2/5")
for (chance, size), (t, law) in zip(example.queries, analysis.laws(), strict=True):
    masses = ", ".join(f"P({used}) = {mass}" for used, mass in law.items())
    print(f"query {t} (chance {chance}, size {size}):\n    {masses}")
print(analysis)

# %% [markdown]
# ## The invariant
#
# An empty history is used only when there are too few fuller ones. So small utilisations cannot
# pile up while there is also much mass in the middle. Lemma 3 makes this exact: for every
# $b \le 1/2$,
#
# $$\frac{P(0 < X \le b)}{\gamma} \le \exp\Big(-\frac{P(b < X \le 1 - b)}{\gamma}\Big).$$
#
# Theorem 4's instance rides this bound. A tiny query comes first, then many just over a half, and
# last one of size $1$.

# %%
for horizon, marker in ((6, "s"), (40, ".")):
    hard = certify.paper_instance("theorem-4", epsilon="1/1000", horizon=horizon)
    run = certify.best_fit(hard.queries, gamma="max")
    b, gamma = hard.queries[0][1], run.gamma_max
    laws = [law for _, law in run.laws()]
    middle = [float(sum(m for x, m in law.items() if b < x <= 1 - b) / gamma) for law in laws]
    label = rf"$T = {horizon}$, largest $\gamma$ = {float(gamma):.4f}"
    plt.plot(middle, [float(law[b] / gamma) for law in laws], marker, label=label)
span = np.linspace(0, 2, 50)
plt.plot(span, np.exp(-span), color="grey", linewidth=1, label="the bound")
plt.xlabel(r"$P(b < X \leq 1 - b)\,/\,\gamma$")
plt.ylabel(r"$P(0 < X \leq b)\,/\,\gamma$")
plt.legend()
plt.show()

# %% [markdown]
# The curve ends near $(2, e^{-2})$: mass $2\gamma$ in the middle, $\gamma e^{-2}$ near zero, and
# $\gamma$ kept empty. These sum to $1$ when $\gamma = 1/(3 + e^{-2})$. The same algebra shows that
# no input is worse.

# %%
derivations.derive(topic="knapsack")

# %% [markdown]
# ## When reward equals size
#
# With unit density, a late and unlikely query cannot be worth much, so we need not treat all
# queries alike. Section 5.2 lets the promise fall along a curve $h$, as fast as the bounds $E_1$
# and $E_2$ demand. The guarantee is the area under $h$. Starting higher forces an earlier fall.

# %%
times = np.linspace(0, 1, 201)
figure, (curves, totals) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
for start in (0.32, 0.3977, 0.47):
    heights = [h for h, _ in certify.unit_density_curve(times, start)]
    curves.plot(times, heights, label=rf"$\gamma_0 = {start}$")
curves.set(xlabel="load so far", ylabel="promise $h$")
curves.legend()
starts = np.linspace(0.2, 0.6, 81)
totals.plot(starts, [certify.unit_density_curve([1], start)[0][1] for start in starts])
totals.set(xlabel=r"start $\gamma_0$", ylabel="guarantee")
plt.show()

constants = certify.constants()
print("the certified maximum:", constants.unit_density, "at", constants.unit_density_gamma0)

# %% [markdown]
# ## Exercises
#
# 1. Two sure queries have sizes $1/2$ and $1/3$. A third has size $1/2$ and chance $1/4$. Find
#    best-fit's largest $\gamma$. Can another policy do better?
# 2. In Example 1, give up the last query and use the promises $3/4, 1/2, 1/2$. How much of the
#    capacity is used?
#
# ## Answers
#
# **1.** Best-fit puts the second query on top of the first, which blocks the third with chance
# $\gamma$. So $\gamma = 1/2$. Keeping the first two apart as far as possible blocks it only with
# chance $2\gamma - 1$, which allows $2/3$. Best-fit is optimal in the worst case, not on every
# input.

# %%
queries = [(1, "1/2"), (1, "1/3"), ("1/4", "1/2")]
print(certify.best_fit(queries).gamma_max, certify.best_ocrs(queries))

# %% [markdown]
# **2.** Each of the first three has a load of about $1/3$, so about $7/12$ is used. The best
# uniform promise uses about $9/22$.

# %%
print(certify.best_fit(example.queries, gamma="3/4,1/2,1/2,0").utilisation)
