"""Depletion within a season."""

from typing import TYPE_CHECKING

import numpy as np

from lithodes.kinds.cpue import DepletionEstimator
from lithodes.maths import Array

if TYPE_CHECKING:
    from lithodes.kinds.cpue import SeasonDepletion


class Leslie(DepletionEstimator):
    """CPUE = q N0 - q K, where K is the catch before each interval.

    Aleutian Islands golden king crab assessment (2012), Table 16. P is two-sided.
    """

    name = "leslie"

    def fit(self, year: int, cpue: Array, removed: Array) -> "SeasonDepletion":
        from scipy.stats import linregress

        from lithodes.kinds.cpue import SeasonDepletion

        intervals = len(cpue)
        if intervals < 3 or removed[-1] == removed[0]:
            return SeasonDepletion(year, intervals)
        if np.ptp(cpue) <= 1e-12 * cpue.max():
            return SeasonDepletion(year, intervals, p_value=1.0)
        line = linregress(removed, cpue)
        q = -float(line.slope)
        return SeasonDepletion(
            year,
            intervals,
            catchability=q if q > 0 else None,
            catchability_se=float(line.stderr) if q > 0 else None,
            initial_abundance=float(line.intercept) / q if q > 0 else None,
            adjusted_r2=1 - (1 - float(line.rvalue) ** 2) * (intervals - 1) / (intervals - 2),
            p_value=float(line.pvalue),
        )
