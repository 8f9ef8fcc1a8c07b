"""Likelihoods that can estimate how much a composition is worth."""

from lithodes import maths
from lithodes.kinds import CompositionLikelihood, Estimable, Meaning, Positive, Sampling
from lithodes.maths import Value, log_gamma

# A class that cannot be caught has no concentration, and log-gamma of zero is infinite.
_LEAST_SHARE = 1e-300


class Dirichlet(CompositionLikelihood):
    """Dirichlet proportions whose concentrations add up to the sample size (GMACS type 5)."""

    name = "dirichlet"

    log_multiplier: Estimable = 0.0
    """The sample sizes are multiplied by exp(this). Estimate it to let the fit weigh the series."""
    offset: Positive = 1e-10
    """Added to each observed proportion before its logarithm is taken. Empty classes make the fit
    sensitive to it."""

    def negative_log(self, observed: Value, predicted: Value, sample_size: Value) -> Value:
        size = sample_size * maths.exp(self.log_multiplier)
        concentration = size * (predicted + _LEAST_SHARE)
        by_class = log_gamma(concentration) - (concentration - 1) * maths.log(
            observed + self.offset
        )
        return maths.total(by_class) - log_gamma(size)

    def sampling(self, sample_size: Value) -> Sampling:
        return Sampling(concentration=sample_size * maths.exp(self.log_multiplier))

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"log_multiplier": Meaning("multiplier of the sample sizes", scale="log")}


class DirichletMultinomial(CompositionLikelihood):
    """Overdispersed counts whose concentration is theta times the sample size (GMACS type 6)."""

    name = "dirichlet_multinomial"

    log_theta: Estimable = 0.0
    """The logarithm of theta. A sample of n is worth (1 + theta n) / (1 + theta), so a large theta
    gives the multinomial."""

    def negative_log(self, observed: Value, predicted: Value, sample_size: Value) -> Value:
        counts = sample_size * observed
        spread = sample_size * maths.exp(self.log_theta)
        concentration = spread * (predicted + _LEAST_SHARE)
        arrangements = log_gamma(sample_size + 1) - maths.total(log_gamma(counts + 1))
        by_class = log_gamma(counts + concentration) - log_gamma(concentration)
        return (
            log_gamma(sample_size + spread)
            - log_gamma(spread)
            - maths.total(by_class)
            - arrangements
        )

    def sampling(self, sample_size: Value) -> Sampling:
        return Sampling(sample_size, sample_size * maths.exp(self.log_theta))
