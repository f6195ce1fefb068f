# %% [markdown]
# # Why floats fail, and how a certificate proves $\gamma^*_k$
#
# **A program prints a value for $\gamma^*_{200}$. Why should you believe it?**
#
# We first follow the procedure of Section 3.3 in ordinary floating point: the $\zeta, \psi$
# recursions, bisection for each switching time, and bisection for $\theta$ around it all.

# %%
import math
from fractions import Fraction
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np

import certify


def bisect(function, low, high):
    for _ in range(55):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return low


def horner(coefficients, t):
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * t + coefficient
    return total


def excess(k, theta):
    """y_k(k) - (1 - theta), by the recursions."""
    start, psi = 0.0, []
    for _ in range(k):
        zeta = [0.0] * (len(psi) + 1)
        for q in reversed(range(len(psi))):
            zeta[q] = (q + 1) * zeta[q + 1] - psi[q]
        constant = -theta * start - horner(zeta, start) * math.exp(-start) - (1 - theta)

        def above(t, zeta=zeta, constant=constant):
            return constant + theta * t + horner(zeta, t) * math.exp(-t)

        if above(k) < 0:  # this level never reaches 1 - theta, so neither does the last
            return -1.0
        start = bisect(above, start, k)
        psi = [0.0, *(c / q for q, c in enumerate(psi, 1))]
        psi[0] = -theta * math.exp(start) - horner(psi, start)
    return above(k)


ks = [5, 25, 50, 75, 100, 125, 150, 175, 200]
floats = [bisect(lambda theta, k=k: excess(k, theta), 0.0, 1.0) for k in ks]
proved = [certify.tight_ratio(k, digits=20).lower for k in ks]
plt.semilogy(ks, [abs(float(Fraction(a) - b)) for a, b in zip(floats, proved, strict=True)], "o-")
plt.xlabel("units $k$")
plt.ylabel("error of the floating-point value")
plt.show()

# %% [markdown]
# The error grows exponentially, and nothing warns us. The coefficients are huge and of both signs,
# while their sum is a probability: the leading digits cancel, and rounding noise is what remains.
#
# ## A statement that is easy to check
#
# Take *any* times $0 = \tau_1 \le \dots \le \tau_{k+1} = k$ in place of the switching times. Put
# $w_0 = 0$, and let $w_l$ start from $1$ at $\tau_{l+1}$ with slope $w_{l-1} - w_l$. Let $A_l$ be
# the area between $w_{l-1}$ and $1$ over the $l$-th step. Then
#
# $$\frac{1}{1 + \max_l A_l} \le \gamma^*_k \le \frac{1}{1 + \min_l A_l}.$$
#
# [The proof](../docs/mathematics/enclosure.md) builds a solution that stays on one side of the true
# one. Over a step, $w$ is just averaged with Poisson weights, so nothing large ever cancels.


# %%
def areas(times):
    w, result = np.zeros(0), []
    for start, end in pairwise(times):
        step = end - start
        weights = [math.exp(-step) * step**n / math.factorial(n) for n in range(len(w))]
        moved = np.convolve(w, weights)[: len(w)] if len(w) else w
        result.append(step - (w.sum() - moved.sum()))
        w = np.append(moved, 1.0)
    return result


best = certify.tight_ratio(4).certificate
partitions = {
    "even steps": [0, 1, 2, 3, 4],
    "the search's steps": [0, *map(float, best.breakpoints), 4],
}
for shift, (name, times) in zip((-0.2, 0.2), partitions.items(), strict=True):
    found = areas(times)
    print(f"{name}: between about {1 / (1 + max(found)):.6f} and {1 / (1 + min(found)):.6f}")
    plt.bar(np.arange(1, 5) + shift, found, width=0.4, label=name)
plt.xticks(range(1, 5))
plt.xlabel("step $l$")
plt.ylabel("area $A_l$")
plt.legend()
plt.show()

# %% [markdown]
# A poor partition gives true but loose bounds. When the areas are equal, the bounds meet.
#
# ## The certificate
#
# Our `areas` still rounds. The checker repeats it in integers, always rounding down, and keeps a
# bound on all that it has lost. It accepts only comparisons that hold whatever was lost. A
# certificate is the claimed bounds with the partition. It does not matter who found it, or how.

# %%
mine = {
    "format": "ocrs-certify/ratio",
    "version": 1,
    "k": 2,
    "lower": "0.61",
    "upper": "0.62",
    "breakpoints": ["5/8"],
}
print(certify.check_certificate(mine))

# %% [markdown]
# The paper's Table 1 rounds $\gamma^*_2$ to $0.6148$. As a lower bound that is false, so no
# partition can prove it.

# %%
try:
    certify.check_certificate(mine | {"lower": "0.6148"})
except certify.ProofError as error:
    print("refused:", error)

# %% [markdown]
# ## Exercises
#
# 1. For $k = 2$ and one breakpoint $\tau$, write down $A_1$ and $A_2$.
# 2. Which bounds does $\tau = 1$ give? Have the checker confirm them to two decimals.
# 3. Certify $\gamma^*_{200}$. Then check a smaller case with the independent back end.
#
# ## Answers
#
# **1.** As $w_0 = 0$, $A_1 = \tau$. Then $w_1 = e^{\tau - t}$, so $A_2 = 1 - \tau + e^{\tau - 2}$.
#
# **2.** The areas are $1$ and $1/e$, so $1/2 \le \gamma^*_2 \le e/(e + 1) = 0.731\ldots$

# %%
print(certify.check_certificate(mine | {"lower": "0.5", "upper": "0.74", "breakpoints": ["1"]}))

# %% [markdown]
# **3.** The second back end shares no arithmetic with the first.

# %%
print(certify.tight_ratio(200))
print(certify.check_certificate(certify.tight_ratio(20).certificate, backend="mpmath"))
