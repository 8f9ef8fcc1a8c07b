"""One-step-ahead residuals of one composition.

Each class is judged given the classes before it: a binomial, beta-binomial or beta variable. Its
place in that distribution is turned into a standard normal, at random within a discrete step. The
residuals are then independent, which the Pearson residuals of proportions are not.
"""

import numpy as np
from scipy import special

from lithodes.maths import Array

_WHOLE = 1e-6
# Keeps the residual of an impossible observation finite, at about 37.
_LEAST_CHANCE = 1e-300


def whole_counts(counts: Array, random: np.random.Generator) -> Array:
    """Round each count up or down so that its mean is kept, and the total to within one.

    Plain rounding would turn every small count into zero, and so bias the tails.
    """
    running = np.cumsum(counts)
    nearest = np.round(running)
    running = np.where(np.abs(running - nearest) < _WHOLE, nearest, running)
    return np.diff(np.floor(running + random.random()), prepend=0.0)


def _after(values: Array) -> Array:
    """The sum of the later classes. Added from the end, a small one is not lost in rounding."""
    return np.append(np.cumsum(values[:0:-1])[::-1], 0.0)


def _normal(below: Array, above: Array) -> Array:
    """From the chances of a lower and a higher value. The smaller of them keeps its digits."""
    depth = special.ndtri(np.clip(np.minimum(below, above), _LEAST_CHANCE, 0.5))
    return np.where(below < above, depth, -depth)


def _binomial(counts: Array, trials: Array, chance: Array) -> tuple[Array, Array, Array]:
    """The chances of fewer, as many and more. SciPy's `stats` would take a second to import."""
    others = trials - counts
    fewer = np.where(counts > 0, special.betaincc(np.maximum(counts, 1), others + 1, chance), 0.0)
    more = np.where(others > 0, special.betainc(counts + 1, np.maximum(others, 1), chance), 0.0)
    log_ways = -np.log1p(trials) - special.betaln(counts + 1, others + 1)
    same = np.exp(log_ways + special.xlogy(counts, chance) + special.xlog1py(others, -chance))
    return fewer, same, more


def _beta_binomial(count: int, trials: int, own: float, rest: float) -> tuple[float, float, float]:
    """The chances of fewer, as many and more."""
    steps = np.arange(trials)
    ratios = np.log((trials - steps) / (steps + 1) * (steps + own) / (trials - 1 - steps + rest))
    chances = special.softmax(np.append(0.0, np.cumsum(ratios)))
    return chances[:count].sum(), chances[count], chances[count + 1 :].sum()


def count_residuals(
    counts: Array, shares: Array, concentration: float | None, random: np.random.Generator
) -> Array:
    """Multinomial, or with a concentration Dirichlet-multinomial. The shares are all positive.

    There is none, NaN, for the last class or for any after the last crab.
    """
    counts = whole_counts(counts, random)
    trials, rest = counts + _after(counts), _after(shares)
    residuals, within = np.full(len(counts), np.nan), random.random(len(counts))
    free = (trials > 0) & (rest > 0)
    if not free.any():
        return residuals
    counts, trials, own, rest, within = (
        one[free] for one in (counts, trials, shares, rest, within)
    )
    if concentration is None:
        fewer, same, more = _binomial(counts, trials, own / (own + rest))
    else:
        cells = (counts.astype(int), trials.astype(int), concentration * own, concentration * rest)
        fewer, same, more = np.array(list(map(_beta_binomial, *cells))).T
    residuals[free] = _normal(fewer + within * same, more + (1 - within) * same)
    return residuals


def dirichlet_residuals(
    observed: Array, shares: Array, concentration: float, least: float, random: np.random.Generator
) -> Array:
    """A Dirichlet has no zeros, so a zero is read as a share below `least`."""
    later, rest = _after(observed), _after(shares)
    residuals, within = np.full(len(observed), np.nan), random.random(len(observed))
    free = (observed + later > 0) & (rest > 0)
    seen, later, within = observed[free], later[free], within[free]
    own, rest, left = concentration * shares[free], concentration * rest[free], seen + later
    below, above = special.betainc(own, rest, seen / left), special.betainc(rest, own, later / left)
    unseen = np.minimum(least / left, 0.5)
    low = within * special.betainc(own, rest, unseen)
    high = within * special.betainc(rest, own, unseen)
    # Whichever of the two shares is smaller gives its chance exactly, and the other follows.
    below, above = np.where(seen < later, [below, 1 - below], [1 - above, above])
    below, above = np.where(seen == 0, [low, 1 - low], [below, above])
    below, above = np.where(later == 0, [1 - high, high], [below, above])
    residuals[free] = _normal(below, above)
    return residuals
