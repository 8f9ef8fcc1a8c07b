"""The snow and Tanner crab strategies: real seasons, GMACS's numbers and cases worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from tests.support.gmacs import SHARED, needs_shared

import lithodes
from lithodes import InputError
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.start_files import as_starts
from lithodes.kinds import Abundance, Census, SizeClasses, SurveyView, Worksheet
from lithodes.kinds.abundance import Scales
from lithodes.management.projection.areas import areas_of
from lithodes.management.projection.harvest import fish_every_year
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.tac import set_tac
from lithodes_plugins.harvest_strategies import SnowCrab, TannerCrab

MILLION_LB_PER_KT = 2.204623


def census(small, large, females):
    crab = {"male": np.array([small, large], float), "female": np.array([females, 0], float)}
    return Census(crab, crab)


def abundance(now):
    """Each crab weighs 1. Until 2022, there were 60 small males, 40 large and 100 females."""
    past = dict.fromkeys(range(1982, 2023), census(60, 40, 100))
    sees = {year: np.full(2, 0.25 if year < 2003 else 0.5) for year in range(1982, 2024)}
    return Abundance(
        sizes=SizeClasses((60, 125, 135)),
        units=Scales("kt", "ones", lambda: 1e6 * MILLION_LB_PER_KT, lambda: 1.0),
        weight={"male": np.ones(2), "female": np.ones(2)},
        legal=np.array([0.0, 1.0]),
        opening=now,
        mating=now,
        mean=None,
        past_biomass=lambda: past,
        survey=lambda sex, names: SurveyView(("trawl",), sees, {}),
    )


def steps(result):
    return {step.name: step.value for step in result.steps}


def worked(strategy, crab):
    sheet = Worksheet()
    strategy.tac(crab, sheet)
    return sheet


def test_the_snow_crab_rate_is_the_regulations():
    rates = SnowCrab().rate(np.array([0.2499, 0.25, 0.5, 0.9999999, 1, 3]))
    assert rates == pytest.approx([0, 0.1, 0.1417, 0.2251, 0.225, 0.225])


def test_the_tanner_crab_rate_is_that_of_the_departments_scripts():
    rates = TannerCrab().rate(np.array([[0.24], [0.25], [0.625], [1.2]]), np.array([0.1, 0.625, 2]))
    expected = [[0, 0, 0], [0.05, 0.05, 0.05], [0.05, 0.0875, 0.125], [0.05, 0.125, 0.2]]
    assert rates == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("mmb", "mfb", "mean", "preferred", "all_new", "all_old"),
    [
        # 2015/16 to 2025/26, from the draft 2026 SAFE. The department closed the same two seasons.
        (76.962, 81.628, 264.792, 37.258, 26.84, 11.91),
        (62.820, 53.124, 261.574, 23.144, 18.31, 7.40),
        (82.841, 105.883, 257.291, 22.304, 28.52, 7.13),
        (232.994, 165.448, 255.332, 30.248, 38.68, 9.67),
        (202.888, 109.226, 259.307, 32.078, 41.02, 10.25),
        (58.057, 30.538, 260.734, 14.037, 14.72, 4.49),
        (35.255, 21.432, 256.204, 14.654, 0, 0),
        (24.432, 15.300, 251.088, 12.152, 0, 0),
        (57.642, 41.901, 245.804, 18.129, 15.99, 5.80),
        (117.727, 147.338, 242.237, 23.285, 29.77, 7.44),
    ],
)
def test_real_snow_crab_seasons_from_the_survey(mmb, mfb, mean, preferred, all_new, all_old):
    given = {"mmb": mmb, "mfb": mfb, "mean_biomass": mean, "preferred_biomass": preferred}
    for share, million_lb in ((0, all_new), (1, all_old)):
        strategy = SnowCrab(input="survey", old_shell_share=share, **given)
        tac = strategy.tac(abundance(census(1, 1, 1)), Worksheet())
        assert tac * MILLION_LB_PER_KT == pytest.approx(million_lb, abs=0.005)


def test_the_survey_sees_each_year_with_that_years_gear():
    strategy = SnowCrab(input="model_survey", old_shell_share=0)
    found = steps(worked(strategy, abundance(census(60, 40, 100))))
    assert found["Mean mature biomass"] == pytest.approx(200 * (0.25 + 0.5) / 2)
    assert (found["Mature male biomass"], found["Preferred males"]) == (50, 20)


def test_snow_crabs_reference_years_move_on_in_a_projection():
    later = replace(abundance(census(60, 40, 100)), since=(census(610, 0, 0),))
    found = steps(worked(SnowCrab(old_shell_share=0), later))
    assert found["Mean mature biomass"] == pytest.approx((40 * 200 + 610) / 41)


def test_one_tanner_area_can_close_while_the_other_is_open():
    shares = dict.fromkeys(range(1982, 2019), 0.5) | {2023: 0.1}
    east, west = {"mmb_share": shares, "preferred_share": 0.25}, {"old_shell_share": 1}
    strategy = TannerCrab(old_shell_share=0, east=east, west=west)
    # East is at 10 of a mean 50. West may take 20% of 90, but only 0.5 x 0.4 of its 30 large males.
    assert worked(strategy, abundance(census(60, 40, 100))).areas == {"east": 0, "west": 6}


def test_tanner_areas_can_have_their_own_survey_estimates():
    east = {"mmb": 5, "mean_mmb": 8, "preferred_biomass": 4}
    west = {"mmb": {1982: 10, 2018: 30, 2023: 20}, "preferred_biomass": 2}
    whole = {"mfb": 10, "mean_mfb": 16, "old_shell_share": 0}
    strategy = TannerCrab(input="survey", east=east, west=west, **whole)
    areas = worked(strategy, abundance(census(1, 1, 1))).areas
    assert areas == pytest.approx({"east": 0.0875 * 5, "west": 0.5 * 2})


def test_published_tanner_allocations():
    assert TannerCrab().allocation(8_396_000)["CDQ"] == pytest.approx(839_600)
    assert TannerCrab().allocation(11_272_000)["CDQ"] == pytest.approx(1_127_200)


def at_gmacs_estimates(case, **how):
    stock = lithodes.read_stock(SHARED / case, **how)
    return assess_stock(stock, as_starts(SHARED / case / "gmacs.par"), fit=False)


@pytest.fixture(scope="module")
def snow():
    return at_gmacs_estimates("snow-2024")


@pytest.fixture(scope="module")
def tanner():
    return at_gmacs_estimates("tanner-2024", gmacs_version="2.20.19")


@needs_shared
@pytest.mark.slow
class TestOnGmacsModels:
    def test_snow_crab_by_default_counts_the_models_population(self, snow):
        result = set_tac(snow, {"type": "snow_crab", "old_shell_share": 0})
        found = steps(result)
        assert found["Mature male biomass"] == pytest.approx(132.178, abs=5e-4)
        assert found["Mean mature biomass"] == pytest.approx(617.715, abs=5e-4)
        assert found["Harvest rate"] == pytest.approx(0.131718, abs=5e-7)
        assert result.uncapped_tac == pytest.approx(7.1826, abs=5e-5)
        assert set_tac(snow, {"old_shell_share": 0.4}).tac == pytest.approx(5.0278, abs=5e-5)
        assert "the model's population" in result.notes[0]

    def test_as_the_survey_sees_it_is_gmacss_predicted_index(self, snow):
        lines = (SHARED / "snow-2024/Gmacsall.out").read_text().partition("Index_fit_summary")[2]
        rows = [line.split() for line in lines.splitlines()[2:84]]
        predicted = {(row[4], int(row[1])): float(row[-1]) for row in rows}
        asked = {"input": "model_survey", "old_shell_share": 0, "reference_years": [1983, 2019]}
        result = set_tac(snow, asked)
        found = steps(result)
        assert found["Mature male biomass"] == pytest.approx(predicted["male", 2023], rel=1e-4)
        assert found["Mature female biomass"] == pytest.approx(predicted["female", 2023], rel=1e-4)
        total = sum(one for (_, year), one in predicted.items() if 1983 <= year <= 2019)
        assert found["Mean mature biomass"] == pytest.approx(total / 37, rel=1e-4)
        assert any("NMFS_Trawl_1982_mature_male, then NMFS_Trawl_1989" in n for n in result.notes)

    def test_the_surveys_own_estimates_close_2023_as_the_department_did(self, snow):
        asked = {"input": "survey", "old_shell_share": 0, "preferred_biomass": 12.152}
        result = set_tac(snow, asked)
        assert steps(result)["Mature male biomass"] == pytest.approx(24.2107, abs=1e-4)
        assert (result.tac, result.findings[-1].code) == (0, "fishery_closed")
        assert any("no survey of 2020" in note for note in result.notes)

    def test_a_projection_starts_with_the_tac(self, snow):
        asked = {"old_shell_share": 0.4, "input": "model_survey"}
        sizes = {"years": 3, "paths": 2, "draws": 0, "seed": 0, "recruitment": "resample"}
        settings = ProjectionSettings(policy="strategy", strategy=asked, **sizes)
        areas = areas_of(snow, settings)
        fish_every_year(snow, areas, settings)
        retained = areas[()].simulated().retained
        assert retained[0] == pytest.approx(set_tac(snow, asked).tac, rel=1e-4)
        assert len(areas[()].future.abundance().since) == 3

    def test_tanner_crab_by_default_is_one_area(self, tanner):
        result = set_tac(tanner, {"type": "tanner_crab", "old_shell_share": 0.4})
        found = steps(result)
        assert found["Ratio of males to their mean"] == pytest.approx(0.72921, abs=5e-6)
        assert found["Ratio of females to their mean"] == pytest.approx(0.68806, abs=5e-6)
        assert found["Preferred males"] == pytest.approx(27.943, abs=5e-4)
        assert result.uncapped_tac == pytest.approx(8.3381, abs=5e-5)
        assert set_tac(tanner, {"old_shell_share": 0.8}).tac == pytest.approx(7.2651, abs=5e-5)

    def test_two_tanner_areas_are_cut_alike_to_fit_one_abc(self, tanner):
        areas = {"east.mmb_share": 0.25, "east.preferred_share": 0.25, "old_shell_share": 0}
        result = set_tac(tanner, areas | {"highest_rate": 0.9, "preferred_cap": 1})
        found = steps(result)
        assert result.uncapped_tac > result.tac == found["Most that fits under the ABC"]
        shares = {one.holder: one.catch / result.tac for one in result.allocation}
        expected = {"east IFQ": 0.225, "east CDQ": 0.025, "west IFQ": 0.675, "west CDQ": 0.075}
        assert shares == pytest.approx(expected)

    @pytest.mark.parametrize(
        ("asked", "message"),
        [
            ({"old_shell_share": 40}, "old_shell_share: give a share from 0 to 1"),
            ({"mmb": 3}, "mmb has no part where input is model_population"),
            ({"input": "survey"}, "--set preferred_biomass"),
            ({"input": "survey", "preferred_biomass": 3}, "no survey estimate of mmb for 2023"),
            ({"input": "model_survey", "survey": "pots"}, "'pots' is not one of"),
            ({"east.mmb_share": 0.3}, "two areas need east.preferred_share"),
            ({"east": {"mmb_share": {2023: 0.3}, "preferred_share": 0.3}}, "no value for 1982"),
            ({"east": {"mmb_share": 0.7, "preferred_share": 0}, "west.mmb_share": 0.7}, "add up"),
            ({"reference_years": [1975, 2010]}, "does not cover 1975 to 2010"),
        ],
    )
    def test_what_is_missing_or_unused_is_named(self, tanner, asked, message):
        with pytest.raises(InputError, match=message):
            set_tac(tanner, {"old_shell_share": 0.4} | asked)

    def test_what_cannot_be_worked_out_is_refused_before_the_fit(self, snow):
        with pytest.raises(InputError, match="--set old_shell_share"):
            lithodes.tac(snow.stock)
        with pytest.raises(InputError, match="future years have no survey"):
            lithodes.project(snow.stock, strategy={"input": "survey"})
