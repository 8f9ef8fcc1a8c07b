"""The sampler and its changes of variables, on densities whose distributions are known."""

import numpy as np
import pytest
from scipy import stats

from lithodes.diagnostics.posterior.bounds import BoundedMap
from lithodes.diagnostics.posterior.marginals import marginal
from lithodes.diagnostics.posterior.nuts import sample_chain
from lithodes.diagnostics.posterior.recruits import RecruitScale
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.posterior.target import Target

INF = np.inf
SCALE = RecruitScale(
    estimates=np.array([2.0, 0.0, 0.0]),
    lower=np.array([-INF, -1.0, -10]),
    upper=np.array([INF, 10.0, 10]),
    deviations=np.array([1, 2]),
    slopes=np.array([[1.0, 0, 0], [1.0, 0, 0]]),
)


def draws_of(objective, box, scale=None, draws=2500):
    target = Target(objective, tuple(np.array(one, dtype=float) for one in box), scale)
    sampled = sample_chain(target, McmcSettings(draws=draws, warmup=200), 1)
    return sampled.parameters, sampled.chain


def assert_follows(draws, truth):
    """Each quantile holds its share of the truth, within four Monte Carlo errors."""
    found = marginal("x", None, [draws])
    size = min(found.ess_bulk, found.ess_tail)
    assert size > 400
    for share in (0.05, 0.25, 0.5, 0.75, 0.95):
        error = np.sqrt(share * (1 - share) / size)
        assert truth.cdf(np.quantile(draws, share)) == pytest.approx(share, abs=4 * error)


def random_map():
    root = np.random.default_rng(1).normal(size=(3, 3))
    return BoundedMap(np.array([0.0, 1, 2]), root, np.array([0, -INF, -9]), np.array([1, 2, INF]))


@pytest.mark.parametrize("change", [random_map(), SCALE], ids=["bounds", "recruits"])
def test_jacobians_and_gradients_agree_with_differences(change):
    random, steps = np.random.default_rng(0), 1e-4 * np.eye(3)
    offsets = []
    for position in random.normal(size=(10, 3)):
        pairs = [(change(position + step), change(position - step)) for step in steps]
        slopes = np.array([(a.x - b.x) / 2e-4 for a, b in pairs])
        of_jacobian = np.array([(a.log_jacobian - b.log_jacobian) / 2e-4 for a, b in pairs])
        at, gradient = change(position), random.normal(size=3)
        assert at.pull_back(gradient) == pytest.approx(slopes @ gradient + of_jacobian, abs=1e-4)
        offsets.append(at.log_jacobian - np.linalg.slogdet(slopes)[1])
    assert np.ptp(offsets) < 1e-3


@pytest.mark.slow
def test_bounded_pressed_flat_and_skewed_parameters():
    def objective(x):
        value = x[0] ** 2 / 2 + 300 * x[1] + x[3] - 2 * np.log(x[3]) + (x[4] - 50) ** 2 / 200
        return value, np.array([x[0], 300, 0, 1 - 2 / x[3], (x[4] - 50) / 100])

    box = ([0, 0, 2.5, 2, 50], [-0.5, 0, 2, 0, -INF], [2, INF, 7, INF, INF])
    draws, chain = draws_of(objective, box)
    truths = (
        *(stats.truncnorm(-0.5, 2), stats.expon(scale=1 / 300), stats.uniform(2, 5)),
        *(stats.gamma(3), stats.norm(50, 10)),
    )
    for column, truth in zip(draws.T, truths, strict=True):
        assert_follows(column, truth)
    assert (draws >= box[1]).all()
    assert (draws <= box[2]).all()
    assert chain.divergences == 0


@pytest.mark.slow
def test_a_flat_ridge_that_ends_at_the_bounds_of_different_parameters():
    """As for a mean F and its deviations, only each one's sum with the first is known."""
    sums = np.array([-3.0, 0, 1, 4])

    def objective(x):
        scores = (x[0] + x[1:] - sums) / 0.01
        return scores @ scores / 2, np.append(scores.sum(), scores) / 0.01

    draws, chain = draws_of(objective, ([0, *sums], [-12, *[-10] * 4], [4, *[10] * 4]))
    assert_follows(draws[:, 0], stats.uniform(-6, 10))
    assert_follows(draws[:, 0] + draws[:, 2], stats.norm(0, 0.01))
    assert chain.divergences <= 2
    assert chain.gradients < 30 * chain.draws


@pytest.mark.slow
def test_the_scale_of_recruits_leaves_their_distribution_alone():
    centre, sd = SCALE.estimates, np.array([0.2, 0.5, 0.5])

    def objective(x):
        return (((x - centre) / sd) ** 2).sum() / 2, (x - centre) / sd**2

    draws, _ = draws_of(objective, SCALE.box(), SCALE)
    truths = (stats.norm(2, 0.2), stats.truncnorm(-2, 20, scale=0.5), stats.norm(0, 0.5))
    for column, truth in zip(draws.T, truths, strict=True):
        assert_follows(column, truth)


def test_a_cliff_is_reported_as_divergences():
    def objective(x):
        return (x[0] ** 2 / 2 if x[0] < 0.5 else np.nan), x.copy()

    draws, chain = draws_of(objective, ([0], [-INF], [INF]), draws=200)
    assert draws.max() < 0.5
    assert chain.divergences == len(chain.divergent_draws) > 10


def test_effective_size_of_an_autoregression():
    chains = np.random.default_rng(0).normal(size=(4, 5000))
    for at in range(1, 5000):
        chains[:, at] += 0.6 * chains[:, at - 1]
    found = marginal("x", None, list(chains))
    assert found.ess_bulk == pytest.approx(20_000 * (1 - 0.6) / (1 + 0.6), rel=0.15)
    assert found.r_hat < 1.01
    assert (found.q05, found.q975) == pytest.approx((-1.645 * 1.25, 1.96 * 1.25), rel=0.04)
