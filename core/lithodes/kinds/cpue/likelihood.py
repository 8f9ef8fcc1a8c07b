"""An error distribution as a fit with random effects needs it: with three derivatives."""

from typing import ClassVar, NamedTuple

from lithodes.kinds.cpue.covariates import Floats


class Slopes(NamedTuple):
    """The whole log-likelihood, and the derivatives that its Laplace approximation needs."""

    value: float
    gradient: Floats
    hessian: Floats
    """Both are in the parameters, with the predictor held."""
    weights_by_predictor: Floats
    scores_by_parameter: Floats
    weights_by_parameter: Floats
    """Axes of the last two: parameter, row."""


class Likelihood:
    """Of independent rows, each with its own linear predictor, such as the log of its mean.

    A row's score is the slope of its log-likelihood in the predictor. Its weight, the observed
    information, is minus the score's slope, and must not be negative.
    """

    bounds: ClassVar[tuple[tuple[float, float], ...]] = ()
    """Of the distribution's own parameters, on the scale on which they are estimated."""
    longest_steps: ClassVar[tuple[float, ...]] = ()

    def __init__(self, y: Floats) -> None:
        self.y = y

    def start(self, predictor: Floats) -> Floats:
        """Parameters to start from, given a rough fit."""
        raise NotImplementedError

    def named(self, parameters: Floats) -> dict[str, float]:
        """As they are reported, by the names of the fields of a `Glm`."""
        raise NotImplementedError

    def kernel(self, predictor: Floats, parameters: Floats) -> tuple[float, Floats, Floats]:
        """The part of the log-likelihood that the predictor changes, the scores and the weights."""
        raise NotImplementedError

    def slopes(self, predictor: Floats, parameters: Floats) -> Slopes:
        raise NotImplementedError

    def expected_weights(self, predictor: Floats, parameters: Floats) -> Floats:
        raise NotImplementedError

    def deviance(self, predictor: Floats, parameters: Floats) -> float:
        """Not divided by any scale, as in R."""
        raise NotImplementedError
