"""What the objective is made of. Every formula is a negative log-likelihood."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from lithodes.kinds.settings import Method, NotNegative
from lithodes.maths import Value


class SeriesLikelihood(Method):
    """The fit to a series of catches or index values.

    Example: indices.survey.likelihood = ...
    """

    kind: ClassVar[str] = "series_likelihood"

    def negative_log(self, observed: Value, predicted: Value, log_variance: Value) -> Value:
        """The sum over the series. `log_variance` is the variance of each logarithm."""
        raise NotImplementedError

    def residuals(self, observed: Value, predicted: Value, log_variance: Value) -> Value | None:
        """Standard normal if the model is true. Without them, errors are taken as lognormal."""
        return None


@dataclass(frozen=True)
class Sampling:
    """Multinomial with a count, Dirichlet with a concentration, Dirichlet-multinomial with both."""

    count: Value | None = None
    concentration: Value | None = None
    """Added over the classes."""

    def __iter__(self) -> Iterator[Value | None]:
        return iter((self.count, self.concentration))


class CompositionLikelihood(Method):
    """The fit to a size composition.

    Example: compositions.survey.likelihood = ...
    """

    kind: ClassVar[str] = "composition_likelihood"

    def negative_log(self, observed: Value, predicted: Value, sample_size: Value) -> Value:
        """The value for one sample. Both vectors are proportions that sum to one."""
        raise NotImplementedError

    def sampling(self, sample_size: Value) -> Sampling | None:
        """How samples vary, for residuals and weights. Without it they are taken as multinomial."""
        return None


class Penalty(Method):
    """A cost on some quantity of the model, which is added to the objective.

    Example: penalties = [...]
    """

    kind: ClassVar[str] = "penalty"

    on: str
    """What is penalized: the name of a parameter that is written as a table, or `NAME.deviations`
    for its yearly changes; `recruitment.deviations` or `recruitment.log_sex_ratio`;
    `initial.log_numbers` or `initial.estimated_log_numbers`; `indices.NAME.log_catchability`; or
    `fleets.NAME.` and then `legal_discards.deviations`, `f_deviations`, `log_average_f`,
    `log_selectivity` or `log_retention`, the last four also after `female_`."""
    weight: NotNegative = 1.0
    """Multiplies the cost."""

    def cost(self, values: Value) -> Value:
        """The cost before weighting."""
        raise NotImplementedError
