"""A year's von Bertalanffy growth, in which crab differ in their rate or their final size."""

from typing import Self

import numpy as np
from pydantic import model_validator

from lithodes import maths
from lithodes.kinds import Estimable, Growth, Meaning, SizeClasses
from lithodes.maths import Array, Value

_SIZES_PER_CLASS = 16
_RATES = 24
_TRACE = 1e-12
_OPERATIONS_PER_CHANCE = 20


class VonBertalanffy(Growth):
    """Lognormal k, L-infinity or both, for sizes even within a class (GMACS growth types 5 to 7).

    The size after the molt is L + (l_infinity - L)(1 - exp(-k)). A crab's own L-infinity is above
    its size. If all share one, those that have reached it do not grow.

    Example: l_infinity = 190, k = 0.2, log_sd_k = 0.25
    """

    name = "von_bertalanffy"

    l_infinity: Estimable
    """The size that crab grow toward, in mm: its median, if it varies among them."""
    k: Estimable
    """The growth rate for one molt: its median, if it varies among crab."""
    log_sd_l_infinity: Estimable | None = None
    """The standard deviation of ln L-infinity among crab. Give this, `log_sd_k` or both."""
    log_sd_k: Estimable | None = None
    """The standard deviation of ln k among crab."""

    @model_validator(mode="after")
    def _varies(self) -> Self:
        if self.log_sd_l_infinity is None and self.log_sd_k is None:
            raise ValueError("give log_sd_l_infinity, log_sd_k or both")
        return self

    def operations(self) -> int:
        both_vary = self.log_sd_l_infinity is not None and self.log_sd_k is not None
        return _OPERATIONS_PER_CHANCE * _SIZES_PER_CLASS * (_RATES if both_vary else 1)

    def matrix(self, sizes: SizeClasses) -> Value:
        nodes, weights = maths.quadrature(_SIZES_PER_CLASS)
        rows = []
        for start, (lower, upper) in enumerate(zip(sizes.lower, sizes.upper, strict=True)):
            before = lower + (upper - lower) * nodes
            below = [
                maths.total(weights * self._chance_below(before, float(size)))
                for size in sizes.upper[start:-1]
            ]
            rows.append(maths.differences(maths.join([np.zeros(start + 1), *below, 1.0])))
        return maths.matrix(rows)

    def _chance_below(self, before: Array, after: float) -> Value:
        if self.log_sd_l_infinity is None:
            left = maths.maximum(self.l_infinity - after, _TRACE)
            needed = maths.log1p((after - before) / left)
            return maths.normal_cdf(maths.log(needed / self.k) / self.log_sd_k)
        if self.log_sd_k is None:
            return self._with_rate(before, after, self.k)
        scores, weights = np.polynomial.hermite_e.hermegauss(_RATES)
        return maths.add(
            float(weight)
            * self._with_rate(before, after, self.k * maths.exp(float(score) * self.log_sd_k))
            for score, weight in zip(scores, weights / weights.sum(), strict=True)
        )

    def _with_rate(self, before: Array, after: float, k: Value) -> Value:
        def share_above(size: Value) -> Value:
            return maths.normal_cdf(maths.log(self.l_infinity / size) / self.log_sd_l_infinity)

        needed = before - (after - before) / maths.expm1(-k)
        return 1 - share_above(needed) / (share_above(before) + _TRACE)

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {
            "l_infinity": Meaning("L-infinity", "mm"),
            "k": Meaning("k", "per year"),
            "log_sd_l_infinity": Meaning("SD of log L-infinity"),
            "log_sd_k": Meaning("SD of log k"),
        }
