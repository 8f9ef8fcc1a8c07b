"""Projections, the TAC and a new season for stocks of two sexes."""

import math

import pytest
from tests.support.gmacs import SHARED, expected, needs_shared, read_case
from tests.support.refits import YEARS
from tests.support.stocks import small_stock
from tests.support.two_sexes import draft, with_bycatch

import lithodes
from lithodes.assessment.census import scales_of
from lithodes.errors import Place
from lithodes.kinds.strategy import Worksheet
from lithodes.management.season.catch_rows import CatchRows
from lithodes.management.season.settings import SeasonSettings
from lithodes.management.season.totals import Amount, Totals
from lithodes.stocks.next_year.opening import with_next_season

ONE_PATH = {"draws": 0, "paths": 1, "fit": False}


def test_resampled_years_keep_their_own_sex_ratio():
    """With a male share of 0.8 in place of 0.5, males gain as if recruitment were 1.6 times."""

    def mmb(recruitment):
        stock = draft({"recruitment": recruitment}).validated()
        resample = {"type": "resample", "years": [2003, 2003]}
        return lithodes.project(stock, f=0, recruitment=resample, years=4, **ONE_PATH).years[-1].mmb

    by_ratio = mmb({"sex_ratio": {"start": {"2003": math.log(4)}}})
    by_total = mmb({"deviations": {"start": {"2003": math.log(1.6)}}})
    assert by_ratio.mean == pytest.approx(by_total.mean)
    assert by_ratio.mean > 1.1 * mmb({}).mean


def test_a_projection_follows_an_f_msy_far_above_ten():
    shy = {"selectivity": {"values": [0.00025, 0.0005, 0.001]}}
    stock = small_stock({"fleets": {"pot": shy}, "advice": {"rule": {"gamma": 500}}})
    advice = lithodes.assess(stock, fit=False).advice
    assert advice.f_ofl > 50
    for policy in ({}, {"f": advice.f_ofl}, {"catch": advice.retained_ofl}):
        projection = lithodes.project(stock, years=1, **policy, **ONE_PATH)
        assert projection.years[0].dead.mean == pytest.approx(advice.ofl, rel=1e-4)
        assert not any("takes less" in one for one in projection.warnings)


def test_a_label_of_numbers_is_mended_only_if_no_unit_of_biomass_suits_it():
    def stock(biomass, numbers, weight):
        units = {"biomass": biomass, "numbers": numbers, "unchecked": True}
        sizes = [{"size": s, "weight": weight, "mature": 1, "legal": 1} for s in (90, 105, 120)]
        return small_stock({"units": units, "remove": ["units.weight"]}, sizes=sizes)

    assert scales_of(stock("Tonnes", "millions", 0.002)).crab() == 1
    assert "counted in ones" in scales_of(stock("Tonnes", "millions", 0.002)).findings[0].message
    with pytest.raises(ValueError, match="do not agree"):
        scales_of(stock("kt", "thousands", 2.0)).crab()


def test_a_new_year_repeats_each_given_curve_and_covariate():
    link = {"years": [2000, 2011], "slopes": [{"covariate": "ice", "start": 0.1}]}
    blocks = [{"years": years, "start": 1.0} for years in ([2005, 2011], [2012, 2012])]
    changes = {
        "male": {"natural_mortality": {"links": [link]}},
        "indices": {"survey": {"catchability": {"blocks": blocks}}},
    }
    given = [("male.molt", 2011), *(("fleets.survey.selectivity", year) for year in (2011, 2012))]
    curves = [{"curve": name, "year": year, "90": 1, "105": 1, "120": 1} for name, year in given]
    ice = [{"covariate": "ice", "year": year, "value": year - 2000} for year in YEARS]
    longer, note = with_next_season(draft(changes, curves=curves, covariates=ice), 2011)
    stock = longer.validated()
    assert [(row.curve, row.year) for row in stock.tables["curves"]] == [
        *given,
        ("male.molt", 2012),
    ]
    assert (stock.tables["covariates"][-1].year, stock.tables["covariates"][-1].value) == (2012, 11)
    assert stock.settings.male.natural_mortality.links[0].years == (2000, 2012)
    assert stock.settings.indices["survey"].catchability.blocks[0].years == (2005, 2011)
    assert "the covariates table" in note


def test_a_fishery_that_reopens_has_the_handling_mortality_of_its_last_catch():
    rates = [("trawl", 2009, 0.8), ("trawl", 2011, 0.0), ("pot", 2011, 0.3)]
    table = [dict(zip(("fleet", "year", "handling_mortality"), one, strict=True)) for one in rates]
    closed = with_bycatch([{"year": 2009, "observed": 30}], handling_mortality=table)
    rows = with_next_season(closed, 2011)[0].validated().tables["handling_mortality"]
    new = {row.fleet: row.handling_mortality for row in rows if row.year == 2012}
    assert new == {"trawl": 0.8, "pot": 0.3}


@pytest.mark.parametrize(("observed", "effort"), [(30, None), (None, 50)])
def test_a_season_takes_a_mean_effort_only_where_it_has_no_mean_catch(observed, effort):
    last = {"year": 2011, "effort": 150} | ({"observed": observed} if observed else {})
    stock = with_bycatch([{"year": 2000, "observed": 30, "effort": 100}, last]).validated()
    season = SeasonSettings(year=2012, tac_lb=1)
    rows = CatchRows(stock, season, scales_of(stock), Place("season.toml"))
    (record,) = rows.others([], Worksheet())
    assert record.cells.get("effort") == effort
    directed = rows.directed(Totals(Amount(1, 4), {}), Place("observer.csv"), [], Worksheet())
    assert "effort" not in directed[0].cells


@needs_shared
@pytest.mark.slow
@pytest.mark.big
@pytest.mark.parametrize("case", ["bbrkc-2025", "snow-2024", "tanner-2024"])
def test_the_first_projected_year_is_gmacs_advice(case):
    start = SHARED / case / "gmacs.par"
    (year,) = lithodes.project(read_case(case), start=start, years=1, **ONE_PATH).years
    assert year.dead.mean == pytest.approx(expected(case)["advice"]["ofl"], rel=0.005)


@needs_shared
@pytest.mark.slow
@pytest.mark.big
def test_bristol_bays_tac_from_the_numbers_that_gmacs_printed():
    folder = SHARED / "bbrkc-2025"
    result = lithodes.tac(folder, start=folder / "gmacs.par", fit=False)
    steps = {one.name: one.value for one in result.steps}
    assert result.strategy == "bristol_bay"
    assert steps["Harvest rate"] == 0.125
    figures = [steps[name] for name in ("Mature females", "Mature males", "Legal males")]
    assert figures == pytest.approx([15.4053, 10_021_870, 6_798_976], rel=1e-4)
    assert result.tac == pytest.approx(3786.27, rel=1e-4)
