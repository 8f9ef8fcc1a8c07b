"""One quantity's draws, summed up and checked as by Vehtari and others (2021)."""

import math
from collections.abc import Sequence

import numpy as np

from lithodes.diagnostics.posterior.quiet_imports import arviz
from lithodes.diagnostics.posterior.results import Marginal
from lithodes.maths import Array

_QUANTILES = (0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975)
_ROUNDING = 1e-10
_FEWEST_DRAWS = 4
# An improper posterior can carry a parameter past what a number, or its square, can hold.
_LARGEST = 1e150


def marginal(
    name: str, estimate: float | None, chains: Sequence[Array], keep: bool = False
) -> Marginal:
    """Draws that are NaN are left out."""
    chains = [np.clip(one[~np.isnan(one)], -_LARGEST, _LARGEST) for one in chains]
    draws = np.concatenate(chains)
    q025, q05, q25, median, q75, q95, q975 = np.quantile(draws, _QUANTILES).tolist()
    spread = (float(draws.mean()), float(draws.std()), q025, q05, q25, median, q75, q95, q975)
    return Marginal(
        name, estimate, *spread, *_mixing(chains), tuple(draws.tolist()) if keep else ()
    )


def _mixing(chains: Sequence[Array]) -> tuple[float | None, float | None, float | None]:
    length = min(map(len, chains))
    draws = np.array([one[:length] for one in chains])
    if length < _FEWEST_DRAWS or np.ptp(draws) <= _ROUNDING * np.abs(draws).max():
        return None, None, None
    with np.errstate(all="ignore"):
        found = (
            arviz.rhat(draws, method="rank") if len(draws) > 1 else math.nan,
            arviz.ess(draws, method="bulk"),
            arviz.ess(draws, method="tail"),
        )
    r_hat, bulk, tail = (float(one) if math.isfinite(one) else None for one in found)
    return r_hat, bulk, tail
