"""The multinomial likelihood and its robust approximation."""

from typing import Literal, Self

from pydantic import model_validator

from lithodes import maths
from lithodes.kinds import CompositionLikelihood, Estimable, Meaning, NotNegative, Sampling
from lithodes.maths import Value

_OUTLIER_DENSITY = 0.01


class Multinomial(CompositionLikelihood):
    """Multinomial counts (GMACS composition type 1).

    The constant is GMACS's: log-gamma of the sample size and of each positive count, where the
    textbook has them plus one. It matters only if `log_multiplier` is estimated.
    """

    name = "multinomial"

    log_multiplier: Estimable = 0.0
    """The sample sizes are multiplied by exp(this)."""
    offset: NotNegative = 1e-8
    """Added to each predicted proportion before its logarithm is taken."""
    constant: Literal["log_gamma", "perfect_fit"] = "log_gamma"
    """What is added to the value: GMACS's `log_gamma` terms, or what makes it zero for a
    `perfect_fit`. With the latter, `log_multiplier` must be a plain number."""

    @model_validator(mode="after")
    def _can_be_estimated(self) -> Self:
        if self.constant == "perfect_fit" and not isinstance(self.log_multiplier, float):
            raise ValueError("without the log_gamma constant, log_multiplier must be a number")
        return self

    def negative_log(self, observed: Value, predicted: Value, sample_size: Value) -> Value:
        size = sample_size * maths.exp(self.log_multiplier)
        counts = size * observed
        if self.constant == "perfect_fit":
            best = maths.log(maths.where(observed > 0, observed + self.offset, 1.0))
            return maths.total(counts * (best - maths.log(predicted + self.offset)))
        # Log-gamma of one is zero, so an empty class adds nothing.
        constant = maths.total(maths.log_gamma(maths.where(observed > 0, counts, 1.0)))
        return (
            constant
            - maths.log_gamma(size)
            - maths.total(counts * maths.log(predicted + self.offset))
        )

    def sampling(self, sample_size: Value) -> Sampling:
        return Sampling(count=sample_size * maths.exp(self.log_multiplier))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"log_multiplier": Meaning("multiplier of the sample sizes", scale="log")}


class RobustNormal(CompositionLikelihood):
    """Fournier's robust normal, with variances from the observed proportions (GMACS type 2).

    A class with the observed proportion p has the variance (p (1 - p) + 0.1 / classes) / sample
    size. Its density has 0.01 added, which limits the pull of an outlier.
    """

    name = "robust_normal"

    log_multiplier: Estimable = 0.0
    """The sample sizes are multiplied by exp(this)."""
    offset: NotNegative = 1e-8
    """Added to each proportion, observed and predicted."""

    def negative_log(self, observed: Value, predicted: Value, sample_size: Value) -> Value:
        cells = maths.length(observed)
        total = 1 + cells * self.offset
        share = (observed + self.offset) / total
        variance = (share * (1 - share) + 0.1 / cells) / (
            sample_size * maths.exp(self.log_multiplier)
        )
        # The offset cancels in the gap. What has no prediction in it is worked out before the fit.
        density = maths.exp((predicted - observed) ** 2 * (-0.5 / (variance * total**2)))
        constant = 0.5 * maths.total(maths.log(variance))
        return constant - maths.total(maths.log(density + _OUTLIER_DENSITY))

    def sampling(self, sample_size: Value) -> Sampling:
        """The multinomial that it approximates. It is not itself a density of proportions."""
        return Sampling(count=sample_size * maths.exp(self.log_multiplier))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"log_multiplier": Meaning("multiplier of the sample sizes", scale="log")}
