"""The agency's survey tables against "Pribilof Islands Golden King Crab Tier 4 Calculations"."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from tests.support.processes import lithodes_json, serving
from tests.support.surveys import REFERENCE, column, needs_reference, reference_rows, steps

import lithodes
from lithodes.kinds import Worksheet
from lithodes.survey.series import SmootherSettings
from lithodes_plugins.models.survey.area_swept import AreaSwept

pytestmark = needs_reference

SURVEY = REFERENCE / "pigkc" / "survey"
RUNS = [f"2020{letter}" for letter in "abcdef"]


@cache
def stock(run):
    return lithodes.read_stock(f"pigkc-{run}", data=SURVEY)


@cache
def result(run):
    return lithodes.assess(stock(run))


def estimates(run, years=None, **changes):
    settings = stock(run).settings.area_swept.model_copy(update=changes)
    model = stock(run).settings.model_copy(update={"smoother": years or SmootherSettings()})
    sheet = Worksheet()
    surveys = AreaSwept(replace(stock(run), settings=model), settings, sheet).surveys()
    return SimpleNamespace(surveys=surveys, **vars(sheet))


@pytest.mark.parametrize(
    ("run", "shares", "mean", "sd"),
    [
        ("2020d", [0.56, 0.33, 0.30, 0.50], 0.42, 0.13),
        ("2020e", [0.57, 0.39, 0.30, 0.49], 0.44, 0.12),
        ("2020f", [0.57, 0.40, 0.30, 0.49], 0.44, 0.12),
    ],
)
def test_table_2(run, shares, mean, sd):
    found = steps(result(run))
    ours = [found[f"Mature share, {year}"] for year in (2008, 2010, 2012, 2016)]
    assert [round(one, 2) for one in ours] == shares
    assert (round(found["Mean mature share"], 2), round(np.std(ours, ddof=1), 2)) == (mean, sd)


@pytest.mark.parametrize("run", RUNS)
def test_the_series_that_were_fitted(run):
    published = reference_rows("pigkc/published/series.csv", scenario=run)
    surveys = estimates(run, stock(run).settings.smoother).surveys
    assert [(one.year, one.biomass, one.cv) for one in surveys] == [
        (int(row["year"]), float(row["mmb_t"]), float(row["cv"])) for row in published
    ]


@pytest.mark.parametrize(
    ("run", "file"), [("2020e", "surveyarea_pi_district"), ("2020f", "subareas2-4")]
)
def test_the_unrounded_series_with_the_variance_of_the_share(run, file):
    published = reference_rows(f"pigkc/published/survey_mmb_timeseries_{file}.csv")
    surveys = estimates(run, share_variance=True, decimals=None).surveys
    # The strata table gives the district's areas to ten digits.
    kilograms = [1000 * one.biomass for one in surveys]
    assert kilograms == pytest.approx(column(published, "biomass"), rel=1e-9)
    assert [one.cv for one in surveys] == pytest.approx(column(published, "cv_biomass"), rel=1e-9)


# The document prints 2.59 for 2020f, where its own output file has 2.4579.
@pytest.mark.parametrize(
    ("run", "objective", "sigma"),
    list(
        zip(
            RUNS,
            [0.40, 1.21, 1.09, 2.00, 2.54, 2.46],
            [0.001] * 3 + [0.117, 0.106, 0.110],
            strict=True,
        )
    ),
)
def test_table_4(run, objective, sigma):
    found = result(run)
    assert found.converged
    assert (round(found.objective, 2), round(found.parameters[0].value, 3)) == (objective, sigma)
    assert any("collapsed" in warning for warning in found.warnings) == (sigma == 0.001)


@pytest.mark.parametrize("run", RUNS)
def test_fitted_biomass(run):
    published, mmb = reference_rows("pigkc/published/fits.csv", scenario=run), result(run).mmb
    assert [one.year for one in mmb] == column(published, "year")
    assert [one.value for one in mmb] == pytest.approx(column(published, "mmb_t"), rel=6e-5)
    log_se = [one.se / one.value for one in mmb]
    assert log_se == pytest.approx(column(published, "log_mmb_se"), abs=4e-5)


@pytest.mark.parametrize("run", RUNS)
def test_table_5(run):
    (published,) = reference_rows("pigkc/published/2020_ofl_table.csv", model=run)
    advice = result(run).advice
    ours = {
        "bmsy": advice.b_msy,
        "yr_est": steps(result(run))["Smoothed MMB"],
        "proj_b": advice.mmb,
        "b_bmsy": advice.status,
        "f_ofl": advice.f_ofl,
        "OFL_t": advice.ofl,
        "OFL_lbs": advice.ofl * 2204.62262,
    }
    assert ours == pytest.approx({name: float(published[name]) for name in ours}, rel=1e-4)
    assert advice.tier == ("4b" if run < "2020d" else "4a")
    assert not result(run).simulated


def test_what_is_left_out_is_said():
    warnings = " ".join(result("2020d").warnings)
    for remark in ("2016 haul 5.", "no haul add no biomass", "one haul add no variance"):
        assert remark in warnings


@pytest.mark.slow
def test_the_command_gives_the_same_here_and_on_a_server(tmp_path):
    with serving(tmp_path / "runs.duckdb") as (_, address):
        for arguments, ofl in ((("pigkc", "--data", SURVEY), 86.046), (("aigkc-tier5",), 5685.1)):
            here = lithodes_json("assess", *arguments)
            assert here["advice"]["ofl"] == pytest.approx(ofl, rel=1e-4)
            assert lithodes_json("assess", *arguments, "--server", address) == here
