import numpy as np
import pytest
from scipy import stats

from lithodes_plugins import abc_rules, likelihoods, priors

COUNTS = np.array([12, 30, 8])
OBSERVED, PREDICTED = COUNTS / 50, np.array([0.2, 0.5, 0.3])


def test_multinomial_differs_from_scipys_only_by_gmacs_constant():
    ours = likelihoods.Multinomial(offset=0).negative_log(OBSERVED, PREDICTED, 50.0)
    assert ours == pytest.approx(
        -stats.multinomial(50, PREDICTED).logpmf(COUNTS) + np.log(50 / COUNTS.prod())
    )


def test_multinomial_from_a_perfect_fit_is_half_the_deviance():
    ours = likelihoods.Multinomial(offset=0, constant="perfect_fit")
    assert ours.negative_log(OBSERVED, PREDICTED, 50.0) == pytest.approx(
        50 * stats.entropy(OBSERVED, PREDICTED)
    )


def test_dirichlet():
    ours = likelihoods.Dirichlet(log_multiplier=np.log(2)).negative_log(OBSERVED, PREDICTED, 50.0)
    assert ours == pytest.approx(-stats.dirichlet(100 * PREDICTED).logpdf(OBSERVED))


def test_dirichlet_multinomial():
    ours = likelihoods.DirichletMultinomial(log_theta=np.log(0.4)).negative_log(
        OBSERVED, PREDICTED, 50.0
    )
    assert ours == pytest.approx(-stats.dirichlet_multinomial(20 * PREDICTED, 50).logpmf(COUNTS))


def test_robust_normal_by_hand():
    # Each variance is (0.25 + 0.1 / 2) / 30 = 0.01, and each class is one deviation out.
    ours = likelihoods.RobustNormal(offset=0).negative_log(
        np.array([0.5, 0.5]), np.array([0.4, 0.6]), 30.0
    )
    assert ours == pytest.approx(2 * (np.log(0.1) - np.log(np.exp(-0.5) + 0.01)))


def test_lognormal():
    ours = likelihoods.Lognormal().negative_log(np.array([3.0]), np.array([2.0]), np.array([0.04]))
    assert ours == pytest.approx(-stats.norm(np.log(2), 0.2).logpdf(np.log(3)))


@pytest.mark.parametrize(
    ("prior", "log_density"),
    [
        (priors.Uniform(), stats.uniform(0, 4).logpdf(1.0)),
        (priors.Normal(mean=2, sd=0.5), stats.norm(2, 0.5).logpdf(1.0)),
        (priors.Lognormal(median=2, log_sd=0.3), stats.lognorm(0.3, scale=2).logpdf(1.0)),
        (priors.Beta(a=3, b=2), stats.beta(3, 2).logpdf(0.25)),
        (priors.Gamma(shape=3, rate=2), stats.gamma(3, scale=0.5).logpdf(1.0)),
    ],
)
def test_priors(prior, log_density):
    assert prior.negative_log_density(1.0, (0, 4)) == pytest.approx(-log_density)


@pytest.mark.parametrize(("distribution", "abc"), [("lognormal", 2383.4), ("normal", 2383.3)])
def test_p_star_for_the_eastern_aleutians_in_2025(distribution, abc):
    assert abc_rules.PStar(distribution=distribution).abc(2394.35, 439.66) == pytest.approx(
        abc, abs=0.05
    )


def test_p_star_needs_a_standard_error():
    assert abc_rules.PStar().abc(100, None) is None
