"""The search as `assess` makes it, and what it says of the minima."""

from dataclasses import replace

import pytest
from tests.support.gmacs import SHARED, expected, needs_shared
from tests.support.refits import quick_stock, two_minima
from tests.support.stocks import small_stock

import lithodes
from lithodes.assessment import length_based
from lithodes.assessment.minima.findings import about_minima
from lithodes.assessment.minima.layout import moves_for
from lithodes.engine.model import Model
from lithodes.errors import InputError, Place
from lithodes.fitting.optimizer import minimize_with_curvature
from lithodes.kinds import Starts
from lithodes.results import Finding, FoundMinimum

START = Starts(Place("start"), {"parameters.well": 1.0})


def codes(result):
    return {one.code: one.severity for one in result.findings}


def test_paths_that_agree_say_so_and_change_nothing_else():
    stages = []
    searched = lithodes.assess(quick_stock(), progress=lambda stage, *_: stages.append(stage))
    once = lithodes.assess(quick_stock(), search="none")
    assert searched.search.paths_agreed
    assert searched.search.statement.endswith("different paths reached the same minimum.")
    assert set(stages) == {"Comparing paths"}
    assert replace(searched, search=None, minima=once.minima) == once
    (only,) = searched.minima
    assert (only.objective, only.ofl, only.b_msy) == (
        once.objective,
        once.advice.ofl,
        once.advice.b_msy,
    )
    assert (only.reported, only.doubt, only.descents) == (True, "", searched.search.paths)


def test_a_full_search_reports_the_lower_of_two_known_minima():
    result = lithodes.assess(two_minima(start=1.0), search="full")
    lower, higher = result.minima
    # 20 (0.5184 - 0.8928 - 0.288) against 20 (0.25 - 0.62 + 0.24).
    assert higher.objective - lower.objective == pytest.approx(13.248 - 2.6, abs=1e-6)
    assert (lower.reported, higher.reported, lower.objective) == (True, False, result.objective)
    assert (higher.reached_by, higher.differs_most[0]) == ("a plain descent", "parameters.well")
    assert result.table("found_minima").cells("above_reported")[0] == 0


def test_a_given_start_descends_once_unless_asked_and_is_then_one_of_the_paths():
    stock = two_minima(start=-1.0)
    once, searched = (lithodes.assess(stock, start=START, search=one) for one in (None, "auto"))
    assert (once.search, len(once.minima)) == (None, 1)
    assert not searched.search.paths_agreed
    assert searched.objective == pytest.approx(once.objective - 13.248 + 2.6, abs=1e-6)


def test_a_ridge_keeps_the_plain_descents_answer_and_says_that_others_are_as_good():
    # With catch alone, a large stock lightly fished fits as well as a small one fished hard.
    result = lithodes.assess(small_stock())
    assert result.advice == lithodes.assess(small_stock(), search="none").advice
    (rival,) = (one for one in result.findings if one.code == "rival_minima")
    assert rival.message.startswith("Other estimates fit the data just as well, with an OFL of")


def test_a_model_that_is_not_fitted_has_no_minima():
    assert lithodes.assess(quick_stock(), fit=False).minima == ()


@pytest.mark.parametrize("options", [{"search": "wide"}, {"search": "full", "fit": False}])
def test_a_search_that_cannot_be_made_is_refused(options):
    with pytest.raises(InputError, match="search: "):
        lithodes.assess(quick_stock(), **options)


def test_a_model_that_cannot_search_is_assessed_as_ever():
    assert lithodes.assess("aigkc-tier5", search="full") == lithodes.assess("aigkc-tier5")


def test_kinds_and_years_come_from_the_settings():
    model = Model(quick_stock())
    moves, names = moves_for(model), model.space.names
    recruits, f = map(
        names.index, ("recruitment.deviations[2003]", "fleets.pot.fishing.deviations[2005]")
    )
    assert moves.years[[recruits, f]].tolist() == [2003, 2005]
    assert moves.is_effect[[recruits, f]].tolist() == [True, False]
    assert moves.groups["recruitment"].sum() == 11


def minimum(objective, ofl, reported=False, doubt=""):
    return FoundMinimum(objective, ofl, 100.0, reported, doubt, 50.0, 1, "", ("m",))


@pytest.mark.parametrize(
    ("other", "severities"),
    [
        (minimum(1.5, 110), ["doubt"]),
        (minimum(1.5, 60), ["serious"]),
        (minimum(1.5, 102), []),
        (minimum(2.5, 60), []),
        (minimum(1.5, 60, doubt="Absurd."), []),
    ],
)
def test_a_rival_is_close_in_likelihood_and_far_in_advice(other, severities):
    found = about_minima([minimum(0, 100, reported=True), other], (), True, "t")
    assert [one.severity for one in found if one.code == "rival_minima"] == severities


@pytest.mark.parametrize(("gap", "severity"), [(3, "doubt"), (300, "serious")])
def test_an_absurd_minimum_that_is_far_lower_points_to_the_data(gap, severity):
    doubt = Finding("absurd_f", "serious", "Absurd.", "catch", "landed", 2003)
    minima = [minimum(-gap, 50, doubt="Absurd."), minimum(0, 100, reported=True)]
    (found,) = about_minima(minima, [doubt], True, "t")
    assert (found.code, found.severity, found.year) == ("lower_minimum_implausible", severity, 2003)


@needs_shared
@pytest.mark.slow
def test_the_lower_aleutian_minimum_with_its_absurd_bycatch_is_listed_and_not_chosen():
    result = lithodes.assess(SHARED / "wag-2024")
    absurd, reported, *_ = result.minima
    # The author's stored GMACS run ended there.
    assert (absurd.objective, absurd.ofl) == pytest.approx((3041.42, 837.5), abs=0.05)
    assert "in 1996" in absurd.doubt
    assert (absurd.reported, reported.reported) == (False, True)
    assert result.objective == pytest.approx(expected("wag-2024")["objective"], abs=0.01)
    assert codes(result)["lower_minimum_implausible"] == "doubt"
    assert codes(result)["searched_from_gmacs_fit"] == "note"
    assert not result.serious_findings


@needs_shared
@pytest.mark.slow
def test_a_gmacs_fit_that_beats_one_descent_is_noticed(monkeypatch):
    def stuck(objective, start, lower, upper):
        return minimize_with_curvature(objective, start, lower, upper, rounds=1)[0]

    stock = lithodes.read_stock(SHARED / "nsrkc-2024")
    assert "gmacs_fit_is_lower" not in codes(lithodes.assess(stock, search="none"))
    monkeypatch.setattr(length_based, "minimize", stuck)
    assert codes(lithodes.assess(stock, search="none"))["gmacs_fit_is_lower"] == "serious"
