"""The error distributions: their densities against others', and their derivatives."""

import numpy as np
import pytest
from scipy import stats

from lithodes_plugins.cpue.counts import NegativeBinomialLikelihood
from lithodes_plugins.cpue.likelihoods import BinomialLikelihood, GammaLikelihood, NormalLikelihood
from lithodes_plugins.cpue.tweedie import TweedieLikelihood, quantile_residuals

Y, MU = np.array([0, 0.01, 2.5, 40, 900]), np.array([3.0, 3, 1, 30, 1000])


def tweedie_value(y, mu, power, phi):
    parameters = np.array([power, np.log(phi * y.mean() ** (power - 2))])
    likelihood = TweedieLikelihood(y)
    assert likelihood.named(parameters) == pytest.approx({"power": power, "phi": phi})
    return likelihood.slopes(np.log(mu), parameters).value


def lumps(mu, power, phi):
    """The Poisson mean, and each lump's gamma shape and scale."""
    shape, scale = (2 - power) / (power - 1), phi * (power - 1) * mu ** (power - 1)
    return mu ** (2 - power) / (phi * (2 - power)), shape, scale


def test_the_tweedie_density_is_that_of_mgcv():
    in_r = [-1.81316746216, -6.74479971182, -2.29090453452, -3.90441573682, -5.99445544692]
    assert tweedie_value(Y, MU, 1.3, 1.7) == pytest.approx(sum(in_r), abs=1e-9)


@pytest.mark.parametrize("power", [1.01, 1.5, 1.99])
@pytest.mark.parametrize("phi", [0.05, 4])
def test_the_tweedie_series_leaves_out_no_term_that_matters(power, phi):
    (mean, shape, scale), j = lumps(MU, power, phi), np.arange(1, 30_000)[:, None]
    terms = stats.poisson.logpmf(j, mean[1:]) + stats.gamma.logpdf(Y[1:], j * shape, 0, scale[1:])
    every = np.logaddexp.reduce(terms).sum() - mean[0]
    assert tweedie_value(Y, MU, power, phi) == pytest.approx(every, rel=1e-9)


@pytest.mark.parametrize(("power", "phi"), [(1.05, 2), (1.4, 0.02), (1.8, 5)])
def test_tweedie_residuals_are_standard_normal(power, phi):
    random = np.random.default_rng(4)
    mu = random.lognormal(1, 1.5, 4000)
    mean, shape, scale = lumps(mu, power, phi)
    y = random.gamma(random.poisson(mean) * shape, scale)
    assert stats.kstest(quantile_residuals(y, mu, power, phi, random), "norm").pvalue > 0.01


@pytest.mark.parametrize(
    ("likelihood", "parameters", "density"),
    [
        (TweedieLikelihood(Y), [1.3, -1.0], None),
        (
            NegativeBinomialLikelihood(Y.round()),
            [0.7],
            stats.nbinom(np.e**0.7, 1 / (1 + MU / np.e**0.7)).logpmf,
        ),
        (GammaLikelihood(Y + 1), [-1.0], stats.gamma(np.e, 0, MU / np.e).logpdf),
        (NormalLikelihood(np.log1p(Y)), [-1.0], stats.norm(np.log(MU), np.e**-0.5).logpdf),
        (BinomialLikelihood(1.0 * (Y > 1)), [], stats.bernoulli(MU / (1 + MU)).logpmf),
    ],
    ids=["tweedie", "negbin", "gamma", "normal", "binomial"],
)
def test_every_derivative_against_differences(likelihood, parameters, density):
    predictor, parameters, h = np.log(MU), np.array(parameters), 1e-5
    slopes = likelihood.slopes(predictor, parameters)
    if density:
        assert slopes.value == pytest.approx(density(likelihood.y).sum())

    def changes(by_predictor, by_parameters):
        """Of the value, the gradient, the scores and the weights."""
        ends = [
            (*likelihood.slopes(*at)[:2], *likelihood.kernel(*at)[1:])
            for sign in (h, -h)
            for at in [(predictor + sign * by_predictor, parameters + sign * by_parameters)]
        ]
        differences = zip(*ends, strict=True)
        return [
            pytest.approx((up - down) / (2 * h), rel=1e-6, abs=1e-7) for up, down in differences
        ]

    _, scores, weights = likelihood.kernel(predictor, parameters)
    value, _, of_scores, of_weights = changes(1, 0)
    assert scores.sum() == value
    assert -weights == of_scores
    assert slopes.weights_by_predictor == of_weights
    for at, nudge in enumerate(np.eye(len(parameters))):
        value, of_gradient, of_scores, of_weights = changes(0, nudge)
        assert slopes.gradient[at] == value
        assert slopes.hessian[at] == of_gradient
        assert slopes.scores_by_parameter[at] == of_scores
        assert slopes.weights_by_parameter[at] == of_weights
