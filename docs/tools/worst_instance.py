"""Draw the picture of docs/mathematics/prophet-ratio.md: `python -m docs.tools.worst_instance`."""

from itertools import accumulate
from pathlib import Path

import numpy as np

from certify import prophet_bound
from certify.check.ratio.prophet_bound import rewards
from certify.output.figures import panels

K = 4


def main() -> None:
    exact_rates = prophet_bound(K).certificate.rates
    rates = list(map(float, exact_rates))
    *streams, sure = map(float, rewards(exact_rates, bits=53))
    figure, (panel,) = panels(1, stacked=True)
    panel.plot(np.linspace(-1.2, -0.3, K), [sure] * K, "o")
    panel.text(-0.75, sure + 0.06, f"{K} sure buyers\n$r_{K}$ = {sure:.2f}", ha="center")
    start = 0.0
    for i, end in zip(range(K - 1, 0, -1), accumulate(reversed(rates)), strict=True):
        offer, middle = streams[i - 1], (start + end) / 2
        panel.fill_between([start, end], offer, color="C0", alpha=0.15 + 0.15 * (K - i))
        panel.text(middle, offer + 0.06, f"$r_{i}$ = {offer:.2f}", ha="center")
        panel.text(middle, 0.08, f"stream {i}\n$λ_{i}$ = {rates[i - 1]:.2f}", ha="center")
        start = end
    panel.arrow(start + 0.4, 0, 0, 1.3, head_width=0.06, color="C3")
    panel.text(start + 0.5, 0.8, "long shot:\n1/ε, with\nthe chance ε")
    panel.set(xlim=(-1.5, start + 1.4), ylim=(0, 1.45), xticks=[])
    panel.set(xlabel="order of arrival", ylabel="offer")
    figure.savefig(Path(__file__).parents[1] / "mathematics" / "worst-instance.png", dpi=130)


if __name__ == "__main__":
    main()
