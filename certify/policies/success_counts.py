"""The law of the number of successes among independent trials, in floats."""

import numpy as np

from certify.policies.arrays import Floats


def count_law(chances: Floats, terms: int) -> Floats:
    """Estimate P(N = n) for n < terms, by multiplying the factors 1 − p + p·z in pairs."""
    rows = np.stack([1 - chances, chances], axis=1)
    while len(rows) > 1:
        if len(rows) % 2:
            rows = np.vstack([rows, np.eye(1, rows.shape[1])])
        width = 2 * rows.shape[1] - 1
        length = 1 << (width - 1).bit_length()
        spectra = np.fft.rfft(rows, length)
        rows = np.fft.irfft(spectra[::2] * spectra[1::2], length)[:, : min(width, terms)]
    law: Floats = rows[0, :terms]
    return law


def chances_of_fewer(chances: Floats, k: int) -> list[float]:
    """Estimate, before each trial, the chance that fewer than k have succeeded."""
    law, result = np.eye(1, min(k, len(chances) + 1))[0], []
    for chance in chances.tolist():
        result.append(float(law.sum()))
        flow = chance * law
        law -= flow
        law[1:] += flow[:-1]
    return result
