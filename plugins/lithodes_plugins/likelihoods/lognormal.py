"""The likelihood of a positive series."""

from lithodes import maths
from lithodes.kinds import NotNegative, SeriesLikelihood
from lithodes.maths import Value


class Lognormal(SeriesLikelihood):
    """The logarithm of each observation is normal about that of its prediction."""

    name = "lognormal"

    two_pi: bool = True
    """Include the constant log(2 pi) / 2. GMACS does for catches, and not for indices."""
    offset: NotNegative = 0.0
    """Added to each value, observed and predicted, before its logarithm is taken."""

    def negative_log(self, observed: Value, predicted: Value, log_variance: Value) -> Value:
        residuals = maths.log(observed + self.offset) - maths.log(predicted + self.offset)
        constant = maths.HALF_LOG_TWO_PI if self.two_pi else 0.0
        return maths.total(constant + 0.5 * (maths.log(log_variance) + residuals**2 / log_variance))

    def residuals(self, observed: Value, predicted: Value, log_variance: Value) -> Value:
        ratio = (observed + self.offset) / (predicted + self.offset)
        return maths.log(ratio) / maths.sqrt(log_variance)
