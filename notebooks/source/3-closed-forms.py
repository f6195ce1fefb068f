# %% [markdown]
# # From the ODE to closed forms
#
# **The worst case for $k$ units is a stream of very many, very unlikely queries. What does the
# magician's guarantee become in that limit, and is there a formula for it?**
#
# Measure time by the expected number of requests so far, so that it runs from $0$ to $k$. Let
# $y_l(t)$ be the chance that at least $l$ units are gone. Each level has three phases (Definition
# 3): it is $0$ until $t_l$; it *rises* until it reaches $1 - \theta$ at $t_{l+1}$; and then it is
# *saturated*, meaning that unit $l$ goes to whoever asks for it.

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import certify
import derivations

# %% [markdown]
# ## One recursion for each phase
#
# The equations are linear, and each is driven by the level below. So every piece is a polynomial
# times $e^{-t}$, plus at most a straight line. We need only track the coefficients.

# %%
derivations.derive(topic="recursions")

# %% [markdown]
# ## Two units
#
# Here are the recursions at work. SymPy has verified that each piece solves its equation and meets
# its neighbours, for all values of the symbols.

# %%
derivations.derive(2)

# %% [markdown]
# Two equations remain for the two unknowns $\theta$ and $t_2$. They can be solved with Lambert's
# function, which is defined by $W(z)\,e^{W(z)} = z$.

# %%
derivations.derive(topic="lambert")[2:]

# %% [markdown]
# ## More units
#
# For larger $k$ we solve the system numerically. The root is only an estimate, so we compare it
# with the certified bounds.

# %%
k = 4
closed = derivations.derive(k)
unknowns = sp.symbols("theta t_2 t_3 t_4")
root = sp.nsolve(closed.equations, unknowns, [0.7, 0.4, 1.5, 2.7], prec=30)
print("estimate:", root[0].n(15))
print(certify.tight_ratio(k, digits=14))

# %%
values = dict(zip(unknowns, root, strict=True))
for symbol, definition in closed.coefficients.items():
    values[symbol] = definition.subs(values)

for level, start, end, expression in closed.pieces:
    times = np.linspace(float(start.subs(values)), float(end.subs(values)), 50)
    curve = sp.lambdify(sp.Symbol("t"), expression.subs(values))
    rising = curve(times[0]) < 1e-9
    style, label = ("-", f"$y_{level}$") if rising else ("--", None)
    plt.plot(times, curve(times), style, color=f"C{level - 1}", label=label)
plt.axhline(1 - float(root[0]), color="grey", linewidth=1, label=r"$1 - \theta$")
plt.title("Rising (solid) and saturated (dashed) pieces for four units")
plt.xlabel("time $t$")
plt.ylabel("chance that at least $l$ units are gone")
plt.legend()
plt.show()

# %% [markdown]
# Each level starts just as the one below crosses the grey line. The last reaches the line at the
# very end, so a unit is left with chance $\theta$ for the very last query. That condition picks out
# $\gamma^*_4$ (Theorem 2).
#
# ## Exercises
#
# 1. Solve the case $k = 1$ by hand.
# 2. Show that $t_2 = 1/\theta - 1$ for every $k$.
# 3. How fast does $1 - \gamma^*_k$ shrink? Try multiplying it by $\sqrt{k}$.
#
# ## Answers
#
# **1.** There is only a rising piece, $y_1 = \theta t$. At $t = 1$ we need $\theta = 1 - \theta$,
# so $\gamma^*_1 = 1/2$, the classical prophet inequality.
#
# **2.** The first level rises as $\theta t$ whatever $k$ is, and reaches $1 - \theta$ at
# $(1 - \theta)/\theta$.

# %%
print(sp.solve(derivations.derive(6).equations[0], sp.Symbol("t_2")))

# %% [markdown]
# **3.** The product seems to settle near $0.648$. That is an observation, not a theorem.

# %%
ks = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
loss = [float(1 - certify.tight_ratio(k).lower) * k**0.5 for k in ks]
plt.semilogx(ks, loss, "o-")
plt.xlabel("units $k$")
plt.ylabel(r"$(1 - \gamma^*_k)\sqrt{k}$")
plt.show()
