"""Published values are from the 2012 Aleutian Islands golden king crab assessment."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.optimize import curve_fit
from tests.support.cpue import table

from lithodes import InputError
from lithodes.kinds.cpue.reported import SeasonDepletion
from lithodes.records.cpue.api import estimate_depletion, standardize_soak
from lithodes.records.cpue.depletion import period_mean, ratio

# Table 1, as a, b and c.
CURVES = [(0.9635, 12.205, 0.4241), (4.7394, 0.0001, 0.057296), (1.3396, 13.741, 0.0317)]
# Table 16, west: q in millionths, and P.
WEST = {
    1999: (5.19, 0.03),
    2000: (7.59, 0.03),
    2001: (5.85, 0.09),
    2002: (4.91, 0.08),
    2005: (23.49, 0.07),
    2007: (11.74, 0.01),
    2008: (12.97, 0.02),
    2009: (14.51, 0.02),
    2010: (10.08, 0.01),
}


def curve(t, a, b, c):
    return a * b + a * (t - b) * np.exp(-c * t)


def soaked(years, days, crab, **options):
    rows = table({"year": years, "soak": days, "crab": crab})
    return standardize_soak(rows, count="crab", soak="soak", standard_days=6, **options)


def test_each_period_recovers_its_published_curve():
    days, years = np.linspace(0.5, 25, 50), (1995, 2000, 2005)
    crab = np.concatenate([curve(days, *one) for one in CURVES])
    periods = [(year, year + 4) for year in years]
    result = soaked(np.repeat(years, 50), np.tile(days, 3), crab, periods=periods)
    for period, mean, truth in zip(result.periods, result.cpue, CURVES, strict=True):
        assert [one.value for one in period.parameters[:3]] == pytest.approx(
            truth, rel=1e-3, abs=1e-4
        )
        assert mean.value == pytest.approx(curve(6, *truth))


def test_noisy_soaks_match_general_least_squares():
    random = np.random.default_rng(4)
    days = random.uniform(0.5, 30, 3000).round(1)
    crab = random.poisson(curve(days, 4, 2, 0.15))
    best, covariance = curve_fit(curve, days, crab, (4, 2, 0.15), xtol=1e-13, ftol=1e-13)
    result = soaked([2010] * 3000, days, crab)
    a_b_c = result.periods[0].parameters[:3]
    assert [one.value for one in a_b_c] == pytest.approx(best, rel=1e-5)
    assert [one.se for one in a_b_c] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert result.cpue[0].value == pytest.approx(
        np.mean(crab * curve(6, *best) / curve(days, *best))
    )


def test_a_curve_that_only_levels_off_has_no_b():
    days = np.linspace(1, 30, 40)
    result = soaked([2010] * 40, days, 40 * (1 - np.exp(-days / 8)))
    found = {one.name: one.value for one in result.periods[0].parameters}
    assert found == pytest.approx({"a": 0, "c": 1 / 8, "ab": 40}, rel=1e-3)


def test_soaks_that_cannot_show_the_curve_are_named():
    assert soaked([2010] * 5, [1, 2, 3, 4, 5], [7] * 5).warnings
    with pytest.raises(InputError, match=r"in 2010-2010.*four different soak times"):
        soaked([2010] * 4, [1, 2, 2, 3], [1, 2, 3, 4])


def season(year, q, efforts=(100, 300, 200, 250, 150), crab=1e5):
    for week, effort in enumerate(efforts):
        day = np.datetime64(f"{year}-12-15") + 7 * week
        yield f"{year},{week},{day},{effort},{q * effort * crab}"
        crab -= q * effort * crab


def depleted(*rows, **options):
    text = "\n".join(["year,week,date,pots,crab", *rows])
    return estimate_depletion(
        table(text), count="crab", effort="pots", **{"time": "week", **options}
    )


@pytest.mark.parametrize("time", [{}, {"time": "date", "interval_days": 7}])
def test_leslie_recovers_catchability_and_its_ratio(time):
    rows = [
        *season(2001, 2e-4),
        *season(2002, 4e-4),
        *season(2006, 6e-4),
        *season(2007, 1e-4, (9, 9)),
    ]
    result = depleted(*reversed(rows), periods=[(1999, 2004), (2005, 2010)], **time)
    assert [one.catchability for one in result.seasons] == pytest.approx([2e-4, 4e-4, 6e-4, None])
    assert result.seasons[0].initial_abundance == pytest.approx(1e5)
    assert result.ratio == pytest.approx(2)
    assert result.warnings[0] == "2007 has too few intervals with catch, and so no catchability"
    assert [one.code for one in result.findings[1:]] == ["unused_columns"]


def test_leslie_matches_statsmodels_and_a_rise_is_no_estimate():
    catch = np.array([900, 700, 760, 500, 520, 300])
    rows = [f"2001,{week},,100,{one}" for week, one in enumerate(catch)]
    rising = [f"2002,{week},,100,{one}" for week, one in enumerate(catch[::-1])]
    fall, rise = depleted(*rows, *rising).seasons
    ols = sm.OLS(catch / 100, sm.add_constant(np.cumsum(catch) - catch)).fit()
    assert (fall.catchability, fall.catchability_se, fall.adjusted_r2, fall.p_value) == (
        pytest.approx((-ols.params[1], ols.bse[1], ols.rsquared_adj, ols.pvalues[1]))
    )
    assert rise.catchability is None


def test_the_published_ratio_takes_only_significant_seasons():
    seasons = [SeasonDepletion(year, 9, q * 1e-6, p_value=p) for year, (q, p) in WEST.items()]
    periods = [period_mean(seasons, years, 0.05) for years in ((1999, 2004), (2005, 2010))]
    assert [one.catchability for one in periods] == pytest.approx([6.39e-6, 12.325e-6])
    assert ratio(periods)[0] == pytest.approx(1.928795)


@pytest.mark.parametrize(
    ("season", "order"), [("2001", range(5)), ("2001/02", range(5)), ("2001/02", (3, 4, 0, 1, 2))]
)
def test_weeks_that_cross_the_new_year_are_put_in_order(season, order):
    # From 1,000 crab at q = 0.01.
    weeks = zip((50, 51, 52, 1, 2), (100, 90, 81, 72.9, 65.61), strict=True)
    rows = [f"{season},{week},,10,{crab}" for week, crab in weeks]
    result = depleted(*(rows[at] for at in order))
    assert result.seasons[0].catchability == pytest.approx(0.01)
    assert [one.code for one in result.findings] == ["season_crosses_new_year"]


def test_weeks_that_may_be_of_one_calendar_year_are_doubted():
    rows = [f"2001,{week},,100,{900 - week}" for week in (1, 2, 50, 51, 52)]
    assert "may start again at the new year" in depleted(*rows).warnings[0]


def test_catch_with_unknown_effort_counts_as_removed():
    # From 1,000 crab at q = 0.01, with 100 more taken in each of the first two weeks.
    result = depleted(
        "2001,1,,10,100", "2001,1,,0,100", "2001,2,,,100", "2001,3,,10,70", "2001,4,,10,63"
    )
    assert result.seasons[0].catchability == pytest.approx(0.01)
    assert "no pots in 2 of the rows, first on line 3" in result.warnings[0]


def test_catch_in_dropped_rows_is_named():
    result = depleted("2001,1,,10,40", "2001,2,,10,30", "2001,,,5,10", "2001,3,,10,20")
    assert result.warnings[0].startswith("10.00% of the catch is in dropped rows")
