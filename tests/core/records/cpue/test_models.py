"""Fits and diagnostics against statsmodels, hand calculations and simulated truths."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from tests.support.cpue import YEAR_EFFECTS, only, pots, table, values

from lithodes.records.cpue.api import standardize
from lithodes.records.cpue.settings import Standardization

POTS = pots()
COLUMNS = {"count": "crab", "effort": "pots"}


def dummies(column):
    return (column[:, None] == np.unique(column)[1:]).astype(float)


def truncated_powers(x, df):
    """The textbook basis of natural cubic splines (Hastie and others 2009, section 5.2.1)."""
    knots = np.quantile(x, np.linspace(0, 1, df + 1))
    d = [np.maximum(x - knot, 0) ** 3 / (knots[-1] - knot) for knot in knots[:-1]]
    return np.column_stack([x, *((one - d[-1]) / 100 for one in d[:-1])])


def matrix(data, df=4):
    parts = dummies(data["year"]), dummies(data["vessel"]), truncated_powers(data["soak"], df)
    return sm.add_constant(np.hstack(parts))


def test_negative_binomial_matches_statsmodels():
    ours = standardize(table(POTS), **COLUMNS, force="vessel, ns(soak, 4)")
    y, x, effort = POTS["crab"], matrix(POTS), POTS["pots"]
    family = sm.families.NegativeBinomial(alpha=1 / ours.theta)
    glm = sm.GLM(y, x, family, exposure=effort).fit(tol=1e-12)
    assert values(ours, "relative_to_first")[1:] == pytest.approx(np.exp(glm.params[1:5]))
    assert values(ours, "relative_to_first_se")[1:] == pytest.approx(glm.bse[1:5])
    free = sm.NegativeBinomial(y, x, exposure=effort).fit([*glm.params, 0.4], "newton", disp=0)
    assert ours.theta == pytest.approx(1 / free.params[-1])
    assert ours.aic == pytest.approx(free.aic)
    alpha_se = (-free.model.hessian(free.params)[-1, -1]) ** -0.5
    assert ours.theta_se == pytest.approx(alpha_se * ours.theta**2)


def test_lognormal_and_its_diagnostics_match_statsmodels():
    data = only(POTS, POTS["crab"] > 0)
    options = {"family": "lognormal", "force": "vessel, ns(soak, 4)", "row_residuals": True}
    ours = standardize(table(data), **COLUMNS, **options)
    x = matrix(data)
    ols = sm.OLS(np.log(data["crab"] / data["pots"]), x).fit()
    assert values(ours, "relative_to_first_se")[1:] == pytest.approx(ols.bse[1:5])
    assert [one.residual for one in ours.residuals.rows] == pytest.approx(
        ols.resid / ols.scale**0.5
    )

    correlation, det = np.corrcoef(x[:, 1:].T), np.linalg.det
    for found, own in zip(ours.inflation, np.split(np.arange(12), 3), strict=True):
        rest = np.setdiff1d(np.arange(12), own)
        product = det(correlation[np.ix_(own, own)]) * det(correlation[np.ix_(rest, rest)])
        assert found.gvif == pytest.approx(product / det(correlation))

    effects = x[:, 5:9] @ ols.params[5:9]
    shifts = [effects[data["year"] == year].mean() - effects.mean() for year in range(2010, 2015)]
    assert [one.value for one in ours.influence[0].years] == pytest.approx(np.exp(shifts))
    assert ours.influence[0].overall == pytest.approx(np.exp(np.abs(shifts).mean()) - 1)


def test_aic_chooses_the_degrees_of_freedom():
    data = only(POTS, POTS["crab"] > 0)
    ours = standardize(table(data), **COLUMNS, family="lognormal", terms="vessel, ns(soak, 1:7)")
    y = np.log(data["crab"] / data["pots"])
    # statsmodels does not count sigma.
    aics = [sm.OLS(y, matrix(data, df)).fit().aic + 2 for df in range(1, 8)]
    assert [one.value for one in ours.path[0].tried] == pytest.approx(aics)
    assert ours.terms[-1] == f"ns(soak, {np.argmin(aics) + 1})"


@pytest.mark.parametrize("family", ["negbin", "lognormal"])
def test_a_forced_term_stays_and_an_idle_one_goes(family):
    settings = Standardization(**COLUMNS, family=family, terms="month, vessel, block, ns(soak, 4)")
    assert set(standardize(table(POTS), settings).terms) == {
        "year",
        "vessel",
        "block",
        "ns(soak, 4)",
    }
    assert "month" in standardize(table(POTS), settings, force="month").terms


def test_the_truth_is_recovered_with_normal_residuals():
    options = {"terms": "vessel, block, ns(soak, 5)", "row_residuals": True}
    result = standardize(table(pots(8000)), **COLUMNS, **options)
    misses = np.log(values(result)) - (YEAR_EFFECTS - YEAR_EFFECTS.mean())
    assert np.abs(misses / values(result, "se")).max() < 3
    assert abs(result.theta - 3) < 3 * result.theta_se
    assert stats.kstest([one.residual for one in result.residuals.rows], "norm").pvalue > 0.01
    row = result.residuals.rows[0]
    step = stats.nbinom.cdf(
        [row.count - 1, row.count], result.theta, 1 / (1 + row.fitted / result.theta)
    )
    assert step[0] <= stats.norm.cdf(row.residual) <= step[1]


def test_the_order_of_rows_and_the_unit_of_effort_change_nothing():
    other = only(POTS, np.random.default_rng(2).permutation(1500))
    other["pots"] = other["pots"] * 1e6
    first, second = (
        standardize(table(one), **COLUMNS, terms="vessel, ns(soak, 3)") for one in (POTS, other)
    )
    assert values(second) == pytest.approx(values(first))
    assert values(second, "se") == pytest.approx(values(first, "se"))


def cells(rates):
    """Two pots for each cell, whose mean is its rate."""
    rows = [
        f"{year},{block},{rate * k // 2}" for (year, block), rate in rates.items() for k in (1, 3)
    ]
    return table("\n".join(["year,block,crab", *rows]))


def test_an_empty_cell_is_filled_and_blocks_are_weighted():
    rates = {(2010, "a"): 20, (2010, "b"): 40, (2011, "a"): 60}
    index = {"type": "year_block", "weights": {"a": 3, "b": 1, "c": 5}}
    result = standardize(cells(rates), count="crab", index=index)
    assert (result.cells[3].filled, result.cells[3].coefficient) == (
        True,
        pytest.approx(np.log(120)),
    )
    assert result.index[1].relative_to_first == pytest.approx((3 * 60 + 120) / (3 * 20 + 40))
    assert any("2011:b" in one for one in result.warnings)
    assert any(one.endswith("left out: c") for one in result.warnings)


def test_a_cell_with_no_catch_counts_as_zero():
    rates = {(2010, "a"): 20, (2010, "b"): 40, (2011, "a"): 60, (2011, "b"): 0, (2012, "a"): 10}
    index = {"type": "year_block", "weights": {"a": 3, "b": 1}}
    result = standardize(cells(rates), count="crab", index=index)
    assert values(result, "relative_to_first") == pytest.approx([1, 180 / 100, 50 / 100])
    assert max(values(result, "se")) < 1
    assert any("nothing was caught in year:block 2011:b" in one for one in result.warnings)
