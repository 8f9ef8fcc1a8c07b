"""The delta families, against statsmodels and a known truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit
from tests.support.cpue import YEAR_EFFECTS, table, values

import lithodes

CHANCES = np.array([1.5, 1.0, 0.0, -0.5, -1.0])


def weights(rows=900, seed=3):
    """Gear changes the chance of a catch and its size, and depth the chance alone."""
    random = np.random.default_rng(seed)
    year = random.integers(5, size=rows)
    gear, depth = (year + random.integers(5, size=rows)) // 3, random.integers(2, size=rows)
    is_caught = random.uniform(size=rows) < expit(CHANCES[year] + 0.7 * gear - 1.5 * depth)
    pounds = random.lognormal(3 + YEAR_EFFECTS[year] + 0.4 * gear, 0.5).round(4) * is_caught
    return {"year": 2010 + year, "gear": gear, "depth": depth, "pounds": pounds}


def standardized(pots, **options):
    return lithodes.standardize(
        table(pots), count="pounds", **{"family": "delta_lognormal", **options}
    )


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma"])
def test_both_parts_and_their_errors_agree_with_statsmodels(family):
    pots = weights()
    years = pd.get_dummies(pots["year"]).to_numpy(float)
    terms = np.column_stack([pots["gear"] == 1, pots["gear"] == 2, pots["depth"]]).astype(float)
    design, caught = np.hstack([years, terms]), pots["pounds"] > 0
    encounter = sm.GLM(1.0 * caught, design, sm.families.Binomial()).fit(tol=1e-12)
    positive = sm.OLS(np.log(pots["pounds"][caught]), design[caught]).fit()
    if family == "delta_gamma":
        gamma = sm.families.Gamma(sm.families.links.Log())
        positive = sm.GLM(pots["pounds"][caught], design[caught], gamma).fit(tol=1e-12)

    def log_index(both):
        logits, rates = np.split(both, 2)
        logs = np.log(expit(logits[:5, None] + terms @ logits[5:]).mean(axis=1)) + rates[:5]
        return logs - logs.mean()

    both = np.concatenate([encounter.params, positive.params])
    slopes = np.array([log_index(both + h) - log_index(both - h) for h in 1e-6 * np.eye(16)]) / 2e-6
    variances = sum(
        np.diag(own.T @ part.cov_params() @ own)
        for own, part in zip(np.split(slopes, 2), (encounter, positive), strict=True)
    )
    result = standardized(pots, force="gear, depth", family=family)
    assert values(result) == pytest.approx(np.exp(log_index(both)), rel=1e-6)
    assert values(result, "se") == pytest.approx(np.sqrt(variances), rel=1e-5)
    # Here sigma counts as a parameter, and the density is that of the catch and not of its log.
    of_logs = 2 * np.log(pots["pounds"][caught]).sum()
    if family == "delta_lognormal":
        assert result.aic == pytest.approx(encounter.aic + positive.aic + 2 + of_logs)
    else:
        assert result.log_likelihood == pytest.approx(
            encounter.llf + positive.model.loglike(positive.params, scale=result.phi)
        )
    assert (result.coefficients, result.warnings) == (16, ())
    assert (result.residuals.mean, result.residuals.sd) == pytest.approx((0, 1), abs=0.07)


def test_each_part_chooses_its_terms_and_the_truth_is_recovered():
    pots = weights(4000)
    result = standardized(pots, terms="depth, gear")
    assert result.terms == ("year", "gear", "depth")
    assert [(one.criterion, one.change) for one in result.path][-1] == ("AIC", "- depth")
    chances = expit(CHANCES[:, None] + 0.7 * pots["gear"] - 1.5 * pots["depth"]).mean(axis=1)
    truth = np.log(chances) + YEAR_EFFECTS
    misses = np.log(values(result)) - (truth - truth.mean())
    assert np.all(np.abs(misses) < 3 * np.array(values(result, "se")))


@pytest.mark.parametrize("full_years", [1, 5])
def test_years_in_which_every_pot_has_catch(full_years):
    pots = weights()
    pots["pounds"][(pots["year"] < 2010 + full_years) & (pots["pounds"] == 0)] = 20
    by_year = pd.Series(pots["pounds"]).groupby(pots["year"])
    logs = by_year.agg(lambda own: np.log((own > 0).mean()) + np.log(own[own > 0]).mean())
    result = standardized(pots)
    assert result.converged
    assert values(result) == pytest.approx(np.exp(logs - logs.mean()).tolist())
    assert max(values(result, "se")) < 0.15


@pytest.mark.parametrize("family", ["tweedie", "delta_gamma"])
def test_with_the_year_alone_the_index_is_that_of_the_mean_catch_zeros_and_all(family):
    pots = weights()
    logs = np.log(pd.Series(pots["pounds"]).groupby(pots["year"]).mean())
    result = standardized(pots, family=family)
    assert values(result) == pytest.approx(np.exp(logs - logs.mean()).tolist())


def test_an_encounter_part_with_more_terms_than_zeros_is_doubted():
    pots = weights()
    pots["pounds"] = np.where(np.arange(900) == 7, 0, pots["pounds"] + 1)
    result = standardized(pots, force="gear, depth")
    assert [one.code for one in result.findings] == ["encounter_not_identified"]


def test_years_that_only_rows_without_catch_link_are_confounded():
    pots = weights()
    pots["gear"] = np.where((pots["year"] == 2012) & (pots["pounds"] > 0), 9, pots["gear"])
    (finding,) = (
        one for one in standardized(pots, force="gear").findings if one.code == "years_confounded"
    )
    assert (finding.year, "in the positive part" in finding.message) == (2012, True)


def test_a_steady_share_of_zeros_is_no_serious_matter_for_the_lognormal():
    pots = weights()
    changing = lithodes.standardize(table(pots), count="pounds", family="lognormal")
    assert [one.code for one in changing.serious_findings] == ["zeros_change"]
    pots["pounds"] = (pots["pounds"] + 1) * (np.arange(900) % 4 > 0)
    assert not lithodes.standardize(
        table(pots), count="pounds", family="lognormal"
    ).serious_findings
