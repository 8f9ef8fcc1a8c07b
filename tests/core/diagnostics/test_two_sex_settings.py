"""Peels, simulations and residuals under the settings that the two-sex stocks use."""

import math

import numpy as np
import pytest
from scipy import stats
from tests.support.gmacs import SHARED, needs_shared
from tests.support.refits import SURVEY, YEARS, Q, index_rows, simulated
from tests.support.two_sexes import draft, with_bycatch

import lithodes
from lithodes.assessment.start_files import read_starts
from lithodes.diagnostics.self_test.simulated_fits import SimulatedFitter
from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.stocks.peels.length_based import peeled

FREE = {"start": 1.0, "bounds": [0.1, 5]}
CRAB = {"sex": "female", "premolt_size": 97.5, "cv": 0.1}
# F is the same in every year, so the effort of 2001 implies 1.5 times the model's catch.
EFFORT = [{"year": 2000, "observed": 30, "effort": 100}, {"year": 2001, "effort": 150}]


def simulator(stock):
    model = Model(stock.validated())
    return Simulator(model, model.space.start, np.random.default_rng(1))


def residuals(stock, table):
    found = lithodes.residuals(stock.validated(), fit=False)
    assert not any("no residuals" in one for one in found.warnings)
    return next(one for one in found.series if one.table == table).residuals


@pytest.mark.parametrize("link", ["within", "female_selectivity_of", None])
def test_a_peel_keeps_a_later_fleet_only_if_its_curve_is_used(link):
    changes = {
        "fleets": {"new": {"selectivity": "flat"}, "survey": {link: "new"} if link else {}},
        "indices": {"new": {**SURVEY, "fleet": "new", "measure": "biomass", "cv": 0.2}},
    }
    changes["indices"]["new"]["catchability"] = 1.0
    given = [{"curve": "fleets.new.selectivity", "year": 2003, "90": 1, "105": 1, "120": 1}]
    rows = index_rows("survey", YEARS) + index_rows("new", [2011])
    earlier = peeled(draft(changes, indices=rows, curves=given).validated(), 3).stock
    assert ("new" in earlier.settings.fleets) == bool(earlier.tables["curves"]) == bool(link)
    assert earlier.settings.recruitment.sex_ratio.years == (2000, 2007)


def test_a_peel_drops_the_penalties_on_deviations_that_have_gone():
    targets = [f"{Q}.deviations", "fleets.trawl.female_f_deviations", "fleets.trawl.f_deviations"]
    changes = {
        "indices": {"survey": {"catchability": {"deviations": [{"years": [2009, 2011]}]}}},
        "fleets": {"trawl": {"fishing": {"female_deviations": {"bounds": [-5, 5]}}}},
        "penalties": [{"type": "normal", "on": name} for name in targets],
    }
    rows = [{"year": 2001, "observed": 9}, {"year": 2011, "observed": 9, "sex": "female"}]
    stock = with_bycatch(rows, changes).validated()

    def penalties(count):
        return [one.on for one in Model(peeled(stock, count).stock).stock.settings.penalties]

    assert penalties(1) == targets[::2]
    assert penalties(4) == targets[2:]


def test_a_parameter_that_another_is_relative_to_outlives_its_block():
    block = {"years": [2011, 2011], "acts": "multiplies", **FREE}
    relative = {"start": -2.0, "fixed": True, "relative_to": f"{Q}[2011-2011]"}
    series = {"catchability": {"blocks": [block]}, "extra_cv": relative}
    model = Model(peeled(draft({"indices": {"survey": series}}).validated(), 3).stock)
    extra_cv = model.tape.value(model.stock.settings.indices["survey"].extra_cv)
    assert model.compiled(extra_cv)(model.space.start) == pytest.approx([math.exp(-2)])


@needs_shared
@pytest.mark.slow
def test_a_peel_of_snow_crab_has_the_likelihood_of_gmacs_own():
    """GMACS 2.20.22 with four peels, at its estimates for the whole series."""
    folder = SHARED / "snow-2024"
    whole = Model(lithodes.read_stock(folder, gmacs_version="2.20.22"))
    x, _ = whole.space.start_from(read_starts((folder / "gmacs.par").read_bytes(), "gmacs.par"))
    earlier = peeled(whole.stock, 4)
    model = Model(earlier.stock)
    names = (earlier.renamed.get(name, name) for name in whole.space.names)
    estimates = dict(zip(names, x, strict=True))
    x = np.array([estimates[name] for name in model.space.names])
    theirs = {"index": 109.5636, "size": -25239.6422, "recruitment": 149.8923, "priors": 424.96}
    ours = {key: sum(t.value for t in model.terms(x) if t.component == key) for key in theirs}
    assert ours == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize(
    ("likelihood", "distribution"),
    [("lognormal", stats.lognorm(0.1, scale=10)), ("gamma", stats.gamma(20, scale=0.5))],
)
def test_increments_are_drawn_and_judged_by_their_likelihood(likelihood, distribution):
    changes = {"increments": {"likelihood": likelihood}}
    drawn = simulator(draft(changes, increments=[CRAB | {"increment": 1}] * 500)).increments()
    assert stats.kstest([row.increment for row in drawn], distribution.cdf).pvalue > 0.01

    seen = [CRAB | {"increment": one} for one in (7, 13)]
    found = residuals(draft(changes, increments=seen), "increments")
    normal = stats.norm.ppf(distribution.cdf([7, 13]))
    assert [one.one_step_ahead for one in found] == pytest.approx(normal)
    assert (found[0].part, found[0].size) == ("female", 97.5)


def test_effort_is_the_observation_where_the_catch_is_blank():
    sd = math.sqrt(math.log1p(0.2**2))
    (found,) = residuals(with_bycatch(EFFORT), "effort")
    assert (found.year, found.pearson) == (2001, pytest.approx(math.log(1.5) / sd))

    drawing = simulator(with_bycatch(EFFORT))
    both, blank = zip(*(drawing.catches()[-2:] for _ in range(200)), strict=True)
    assert {row.effort for row in both} == {100}
    assert {row.observed for row in blank} == {None}
    efforts = [row.effort for row in blank]
    assert stats.kstest(efforts, stats.lognorm(sd, scale=100).cdf).pvalue > 0.01


def test_one_graph_serves_simulations_of_a_sex_with_fewer_classes():
    stock = draft(increments=[CRAB | {"increment": 1}] * 5).validated()
    fitter = SimulatedFitter(stock, Model(stock).space.start, seed=0)
    assert fitter.reuses_graph
    refit, drawn = fitter(2).refit, fitter.stock(2)
    assert not any(row.by_size[2] for row in drawn.tables["compositions"] if row.sex == "female")
    assert "increments" in drawn.settings.simulated
    assert refit.objective == pytest.approx(Model(drawn).objective(refit.x)[0])


@pytest.mark.slow
def test_a_profile_says_so_if_freeing_its_parameter_changes_a_penalty():
    numbers = [{"start": 6.9, "bounds": [0, 12]}, 6.4, 6.0]
    penalty = {"type": "sum_of_squares", "on": "initial.estimated_log_numbers", "weight": 0.01}
    stock = simulated({"initial": {"log_numbers": {"male": numbers}}, "penalties": [penalty]})
    found = lithodes.profile(stock, "initial.log_numbers.male[3]", values=[5.9, 6.1], workers=1)
    assert any("at the base fit by +0.36." in one for one in found.warnings)


def test_tags_of_different_growth_years_are_different_releases():
    mean = {"start": 1, "fixed": True, "blocks": [{"years": [2010, 2011], "start": 30}]}
    tag = {"fleet": "survey", "year": 2000, "sex": "female", "release_size": 90, "count": 50}
    tag |= {"recapture_size": 90, "years_at_liberty": 1}
    tags = [tag, tag | {"growth_year": 2010}]
    stock = draft({"female": {"growth": {"intercept": mean}}}, tags=tags)
    drawn = [(row.growth_year, row.recapture_size, row.count) for row in simulator(stock).tags()]
    assert drawn == [(None, 90, 50), (2010, 105, 50)]
    fits = lithodes.residuals(stock.validated(), fit=False).fits.tags
    assert [one.predicted[1] for one in fits] == pytest.approx([0, 50], abs=0.01)
    assert len(peeled(stock.validated(), 2).stock.tables["tags"]) == 1
