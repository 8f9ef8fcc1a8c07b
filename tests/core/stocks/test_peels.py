from typing import Annotated

import pytest
from pydantic import Field
from tests.support.refits import SURVEY, YEARS, Q, draft, index_rows

import lithodes
from lithodes.engine.model import Model
from lithodes.errors import Place
from lithodes.fitting.optimizer import Point
from lithodes.kinds.settings import Settings, Year, Years
from lithodes.stocks.peels.length_based import peeled
from lithodes.stocks.peels.years import YearCut

LATE = {"start": 1.0, "bounds": [0.1, 5]}


AHEAD = [*YEARS, 2012]


def peel(count, changes=None, **tables):
    tables = {"indices": index_rows("survey", AHEAD), **tables}
    return peeled(draft(changes, **tables).validated(), count)


def years_in(stock, table):
    return [row.year for row in stock.tables[table]]


def test_reference_and_recruitment_years_keep_their_distance_from_the_end():
    advice = {"recruitment_years": [2002, 2008], "f_years": [2010, 2011], "growth_year": 2011}
    settings = peel(3, {"advice": advice}).stock.settings
    assert settings.population.years == (2000, 2008)
    assert settings.recruitment.deviations.years == (2000, 2007)
    assert settings.advice.recruitment_years == (2002, 2005)
    assert settings.advice.f_years == (2008, 2008)
    assert settings.advice.growth_year == 2008
    assert settings.advice.rule.b_msy_years == (2000, 2008)
    early = peel(9, {"advice": {"recruitment_years": [2001, 2003]}}).stock.settings
    assert early.advice.recruitment_years == (2000, 2000)


def test_blocks_are_cut_short_or_dropped_and_history_stays():
    spans = ([2001, 2003], [2005, 2010], [2011, 2011])
    blocks = [{"years": years, **LATE} for years in spans]
    earlier = peel(4, {"indices": {"survey": {"catchability": {"blocks": blocks}}}})
    kept = earlier.stock.settings.indices["survey"].catchability.blocks
    # The survey as 2008 opens is kept, and belongs to the second block.
    assert [block.years for block in kept] == [(2001, 2003), (2005, 2008)]
    assert earlier.renamed[f"{Q}[2005-2010]"] == f"{Q}[2005-2008]"
    assert earlier.dropped == (f"{Q}[2011-2011]",)


def test_only_a_survey_as_the_next_year_opens_outlasts_the_peel():
    common = {"measure": "biomass", "cv": 0.2, "catchability": 1.0}
    series = {
        "late": {**common, **SURVEY, "timing": 0.5},
        "cpue": {**common, "fleet": "pot", "season": "fishery"},
    }
    rows = index_rows("survey", AHEAD) + [row for name in series for row in index_rows(name, YEARS)]
    handling = [{"fleet": "pot", "year": year, "handling_mortality": 0.3} for year in YEARS]
    stock = peel(2, {"indices": series}, indices=rows, handling_mortality=handling).stock
    last = {row.series: row.year for row in stock.tables["indices"]}
    assert last == {"survey": 2010, "late": 2009, "cpue": 2009}
    assert max(years_in(stock, "catch")) == 2009
    assert max(years_in(stock, "handling_mortality")) == 2010
    assert len(stock.tables["sizes"]) == 3


@pytest.mark.parametrize(
    ("survey", "ends"),
    [
        (YEARS, {"survey": 2007, "slow": 2007, "retired": 2007}),
        (AHEAD, {"survey": 2008, "slow": 2007, "retired": 2008}),
    ],
)
def test_a_peel_has_next_years_survey_only_if_the_base_fit_has(survey, ends):
    years = {"survey": survey, "slow": YEARS, "retired": range(2000, 2010)}
    like = {**SURVEY, "measure": "biomass", "cv": 0.2, "catchability": 1.0}
    rows = [row for name in years for row in index_rows(name, years[name])]
    stock = peel(4, {"indices": {"slow": like, "retired": like}}, indices=rows).stock
    assert {row.series: row.year for row in stock.tables["indices"]} == ends
    assert max(years_in(stock, "compositions")) == 2007


def test_a_fleet_that_vanishes_takes_its_series_penalties_and_share_of_the_advice():
    changes = {
        "fleets": {
            "trawl": {
                "selectivity": {"type": "by_class", "values": [LATE, 1.0, 1.0]},
                "fishing": {"log_mean_f": {"start": -3, "bounds": [-9, 0]}},
            }
        },
        "catch": {"bycatch": {**SURVEY, "fleet": "trawl", "measure": "biomass", "cv": 0.2}},
        "penalties": [
            {"type": "sum_of_squares", "on": f"fleets.{fleet}.f_deviations"}
            for fleet in ("pot", "trawl")
        ],
        "advice": {"directed_fleets": ["trawl", "pot"], "f_shares": [1, 3]},
    }
    catch = [{"series": "landed", "year": year, "observed": 300} for year in YEARS]
    catch += [{"series": "bycatch", "year": 2011, "observed": 9, "component": "total"}]
    handling = [{"fleet": "trawl", "year": 2000, "handling_mortality": 0.8}]
    earlier = peel(1, changes, catch=catch, handling_mortality=handling)
    settings = earlier.stock.settings
    assert earlier.dropped == ("catch.bycatch", "fleets.trawl")
    assert (settings.advice.directed_fleets, settings.advice.f_shares) == (("pot",), (3,))
    assert [one.on for one in settings.penalties] == ["fleets.pot.f_deviations"]
    assert not any("trawl" in name for name in Model(earlier.stock).space.names)

    changes["advice"] = {"directed_fleets": ["trawl"]}
    alone = peel(1, changes, catch=catch)
    assert alone.stock.settings.advice is None
    assert list(map(str, alone.findings)) == ["No advice: no directed fleet had yet fished."]

    changes["fleets"]["survey"] = {"selectivity_of": "trawl"}
    changes["remove"] = ["fleets.survey.selectivity"]
    lender = peel(1, changes, catch=catch)
    assert lender.dropped == ("catch.bycatch", "fleets.trawl.fishing")
    assert "fleets.trawl.selectivity.values[1]" in Model(lender.stock).space.names


def test_links_follow_a_block_and_a_shared_parameter_outlives_its_series():
    new = "indices.new.catchability"
    series = {
        "new": {**SURVEY, "measure": "biomass", "cv": 0.2, "catchability": LATE},
        "survey": {
            "catchability": {"same_as": new},
            "extra_cv": {**LATE, "blocks": [{"years": [2004, 2011], **LATE}]},
        },
    }
    targets = (new, "indices.survey.extra_cv[2004-2011]", "indices.new.log_catchability")
    penalties = [{"type": "normal", "on": name} for name in targets]
    rows = index_rows("survey", AHEAD) + index_rows("new", [2011])
    earlier = peel(3, {"indices": series, "penalties": penalties}, indices=rows)
    assert earlier.renamed[new] == f"parameters.{new}"
    assert [one.on for one in earlier.stock.settings.penalties] == [
        f"parameters.{new}",
        "indices.survey.extra_cv[2004-2009]",
    ]
    model = Model(earlier.stock)
    assert model.objective(model.space.start)[1][model.space.names.index(f"parameters.{new}")]


class Period(Settings):
    years: Years


class Outside(Settings):
    """Settings of a plugin that core has never heard of."""

    warm: Annotated[Years | None, Field(description="A span.")] = (2003, 2011)
    pair_of_sizes: tuple[int, int] = (2003, 2011)
    listed: tuple[Year, ...] = (2003, 2011)
    also_listed: list[Year] = [2011, 2004]  # noqa: RUF012
    by_year: dict[Year, float] = {2003: 1.0, 2011: 2.0}  # noqa: RUF012
    spans: dict[str, Years] = {"cold": (2005, 2010)}  # noqa: RUF012
    periods: tuple[Period, ...] = (Period(years=(2006, 2008)), Period(years=(2009, 2011)))
    baseline_years: Years = (2009, 2011)
    base_year: Year = 2011
    count: int = 2011


def test_any_plugins_years_are_found_by_their_type():
    cut = YearCut(Place("stock.toml"), 2000, 2007, 2007, peel=4).settings(Outside(), "male.growth")
    assert cut.model_dump() == {
        "warm": (2003, 2007),
        "pair_of_sizes": (2003, 2011),
        "listed": (2003,),
        "also_listed": [2004],
        "by_year": {2003: 1.0},
        "spans": {"cold": (2005, 2007)},
        "periods": ({"years": (2006, 2007)},),
        "baseline_years": (2007, 2007),
        "base_year": 2007,
        "count": 2011,
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", ["aigkc-east", "aigkc-east-2012", "nsrkc"])
def test_every_peel_of_a_bundled_stock_is_a_valid_stock(name):
    stock = lithodes.read_stock(name)
    every = [peeled(stock, count) for count in range(1, 21)]
    assert all(one.stock.settings.advice and not one.findings for one in every)
    assert every[-1].dropped
    model = Model(every[-1].stock)
    assert Point(model.space.start, *model.objective(model.space.start)).is_finite
