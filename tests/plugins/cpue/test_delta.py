"""The delta-lognormal family, against statsmodels and a known truth."""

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
    return lithodes.standardize(table(pots), count="pounds", family="delta_lognormal", **options)


def test_both_parts_and_their_errors_agree_with_statsmodels():
    pots = weights()
    years = pd.get_dummies(pots["year"]).to_numpy(float)
    terms = np.column_stack([pots["gear"] == 1, pots["gear"] == 2, pots["depth"]]).astype(float)
    design, caught = np.hstack([years, terms]), pots["pounds"] > 0
    encounter = sm.GLM(1.0 * caught, design, sm.families.Binomial()).fit(tol=1e-12)
    positive = sm.OLS(np.log(pots["pounds"][caught]), design[caught]).fit()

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
    result = standardized(pots, force="gear, depth")
    assert values(result) == pytest.approx(np.exp(log_index(both)), rel=1e-6)
    assert values(result, "se") == pytest.approx(np.sqrt(variances), rel=1e-5)
    # Here sigma counts as a parameter, and the density is that of the catch and not of its log.
    of_logs = 2 * np.log(pots["pounds"][caught]).sum()
    assert result.aic == pytest.approx(encounter.aic + positive.aic + 2 + of_logs)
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


def test_a_steady_share_of_zeros_is_no_serious_matter_for_the_lognormal():
    pots = weights()
    changing = lithodes.standardize(table(pots), count="pounds", family="lognormal")
    assert [one.code for one in changing.serious_findings] == ["zeros_change"]
    pots["pounds"] = (pots["pounds"] + 1) * (np.arange(900) % 4 > 0)
    assert not lithodes.standardize(
        table(pots), count="pounds", family="lognormal"
    ).serious_findings
