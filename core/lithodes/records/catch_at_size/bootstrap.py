"""A year's size composition, drawn again from its own trips or pots and then from their crab."""

import numpy as np

from lithodes.maths import Array


def resampled(frequencies: Array, weights: Array, replicates: int, seed: tuple[int, int]) -> Array:
    """Replicates by classes, as weighted crab.

    `frequencies` are trips or pots by classes, and `weights` say what one crab of each stands for.
    """
    random, (units, classes) = np.random.default_rng(seed), frequencies.shape
    measured = frequencies.sum(axis=1)
    shares, crab = frequencies / measured[:, None], np.maximum(np.round(measured), 1).astype(int)
    # A count may have been raised from a subsample, and so need not be whole.
    weights = weights * measured / crab
    found = np.empty((replicates, classes))
    for one in found:
        times = np.bincount(random.integers(units, size=units), minlength=units)
        drawn = times > 0
        one[:] = weights[drawn] @ random.multinomial((times * crab)[drawn], shares[drawn])
    return found
