import numpy as np
import pytest
from scipy import stats

from lithodes.diagnostics.posterior.marginals import marginal
from lithodes.diagnostics.posterior.results import Chain
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.posterior.verdict import doubts_about_chains, why_not_mixed
from lithodes_plugins.abc_rules import Buffer, PStar

CHAINS = [Chain(number, draws=1000) for number in range(1, 5)]
NOISE = np.random.default_rng(0).normal(size=(4, 1000))
ONE_APART = np.array([[0], [0], [0], [1]])


def why(draws):
    return why_not_mixed(CHAINS, [marginal("q", None, list(draws))], [])


@pytest.mark.parametrize(
    "draws",
    [NOISE + ONE_APART, NOISE * (1 + 2 * ONE_APART), NOISE + np.linspace(0, 2, 1000)],
    ids=["shifted", "wider", "drifting"],
)
def test_chains_that_disagree_have_not_mixed(draws):
    assert "R-hat is 1.01 or more for q" in why(draws)


def test_a_result_may_be_constant_but_a_parameter_may_not():
    constant = marginal("f_ofl", 0.2, list(np.full((4, 1000), 0.2)))
    assert why_not_mixed(CHAINS, [marginal("q", None, list(NOISE))], [constant]) is None
    assert "did not move: q" in why(np.ones((4, 1000)))


def test_one_chain_proves_nothing():
    assert "Fewer than two" in why_not_mixed([CHAINS[0], Chain(2, failure="lost")], [], [])


def test_many_divergences_are_loud():
    def doubts(count):
        return list(doubts_about_chains([Chain(1, "", 1000, count)], [], McmcSettings()))

    assert doubts(0) == []
    assert doubts(2)[0].message.startswith("2 of 1,000 draws diverged")
    assert doubts(50)[0].message.startswith("THE DRAWS MAY BE BIASED")
    assert [doubts(count)[0].severity for count in (2, 50)] == ["doubt", "serious"]


def test_abc_rules_on_lognormal_draws():
    ofls = stats.lognorm(0.3, scale=100).ppf((np.arange(2000) + 0.5) / 2000)
    assert Buffer(buffer=0.25).abc_from_draws(ofls) == pytest.approx(75)
    for extra_sd, log_sd in ((0, 0.3), (0.4, 0.5)):
        abc = PStar(p_star=0.25, extra_sd=extra_sd).abc_from_draws(ofls)
        assert abc == pytest.approx(100 * np.exp(-0.67449 * log_sd), rel=2e-3)
