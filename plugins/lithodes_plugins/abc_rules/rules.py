"""The ABC as a fixed step below the OFL, or as a quantile of its distribution."""

import math
from collections.abc import Iterator
from statistics import NormalDist
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from lithodes import Finding
from lithodes.kinds import AbcRule, NotNegative
from lithodes.maths import Array

# The Council's run from 10% to 50%, but for Western Aleutian red king crab.
_LEAST_USUAL_BUFFER, _LARGEST_USUAL_BUFFER = 0.05, 0.5


class Buffer(AbcRule):
    """ABC = (1 - buffer) x OFL. What GMACS calls the buffer is the multiplier.

    Example: buffer = 0.25
    """

    name = "buffer"

    buffer: Annotated[float, Field(ge=0, lt=1)]
    """The share of the OFL that is held back: 0.25 makes the ABC 75% of the OFL."""
    is_large: bool = False
    """Says that a buffer of over a half is meant, and is not GMACS's multiplier. Without it, such a
    buffer is a serious finding."""

    def abc(self, ofl: float, ofl_se: float | None) -> float:
        return (1 - self.buffer) * ofl

    def doubts_about_options(self) -> Iterator[Finding]:
        if self.buffer > _LARGEST_USUAL_BUFFER and not self.is_large:
            message = (
                f"buffer = {self.buffer:g} makes the ABC {1 - self.buffer:.0%} of the OFL. If that "
                f"is the multiplier, as GMACS writes it, give buffer = {1 - self.buffer:.4g}. If "
                "it is meant, add is_large = true."
            )
            yield Finding("buffer_like_multiplier", "serious", message)
        elif self.buffer < _LEAST_USUAL_BUFFER:
            message = f"buffer = {self.buffer:g} leaves the ABC at or next to the OFL."
            yield Finding("unusual_option", "doubt", message)


class PStar(AbcRule):
    """The catch that has a chance P* of being above the true OFL.

    It is the P* quantile of a distribution whose median is the OFL, and whose CV is the OFL's
    standard error over the OFL. Without a standard error there is no ABC.
    """

    name = "p_star"

    p_star: Annotated[float, Field(gt=0, le=0.5)] = 0.49
    """P*, the chance that the ABC is above the true OFL."""
    distribution: Literal["lognormal", "normal"] = "lognormal"
    """The OFL's distribution: `lognormal`, with log variance ln(1 + CV²) + extra_sd², or `normal`,
    with a squared CV of CV² + extra_sd²."""
    extra_sd: NotNegative = 0.0
    """Uncertainty from outside the model, as a standard deviation relative to the OFL."""

    def abc(self, ofl: float, ofl_se: float | None) -> float | None:
        if ofl_se is None:
            return None
        cv = ofl_se / ofl if ofl > 0 else 0.0
        score = NormalDist().inv_cdf(self.p_star)
        if self.distribution == "normal":
            return max(ofl * (1 + score * math.hypot(cv, self.extra_sd)), 0.0)
        return ofl * math.exp(score * math.sqrt(math.log1p(cv**2) + self.extra_sd**2))

    def abc_from_draws(self, ofls: Array) -> float:
        """Their own quantile, once each is spread by the uncertainty from outside the model."""
        count = 100 if self.extra_sd else 1
        scores = np.array([NormalDist().inv_cdf((at + 0.5) / count) for at in range(count)])
        if self.distribution == "normal":
            spread = np.add.outer(ofls, scores * self.extra_sd * np.median(ofls))
        else:
            spread = np.outer(ofls, np.exp(scores * self.extra_sd))
        return max(float(np.quantile(spread, self.p_star)), 0.0)
