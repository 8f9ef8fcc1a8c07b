"""What the objective is made of. Every formula is a negative log-likelihood."""

from typing import ClassVar

from lithodes.maths import Value
from lithodes.settings import Method, NotNegative


class SeriesLikelihood(Method):
    """The fit to a series of catches or index values."""

    kind: ClassVar[str] = "series_likelihood"

    def negative_log(self, observed: Value, predicted: Value, log_variance: Value) -> Value:
        """The sum over the series. `log_variance` is the variance of each logarithm."""
        raise NotImplementedError


class CompositionLikelihood(Method):
    """The fit to a size composition."""

    kind: ClassVar[str] = "composition_likelihood"

    def negative_log(self, observed: Value, predicted: Value, sample_size: Value) -> Value:
        """The value for one sample. Both vectors are proportions that sum to one."""
        raise NotImplementedError


class Penalty(Method):
    """A cost on some quantity of the model."""

    kind: ClassVar[str] = "penalty"

    on: str
    """The quantity's name, such as `recruitment.deviations`."""
    weight: NotNegative = 1.0

    def cost(self, values: Value) -> Value:
        """The cost before weighting."""
        raise NotImplementedError
