from dataclasses import asdict, fields
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from tests.support.stocks import in_parts, small_draft

import lithodes
from lithodes import InputError
from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.sources import named_draft
from lithodes.fitting.batches import Failure
from lithodes.fitting.optimizer import Point
from lithodes.management.closed_loop import api, refits
from lithodes.management.projection.results import ProjectedYear
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow
from lithodes.stocks.scenarios import overridden

SMALL = Path(__file__).parents[4] / "examples/small-stock"
STEADY = {"recruitment": {"type": "lognormal", "sd": 0}, "draws": 0}
POLICIES = [
    ("own", {"policy": "strategy"}),
    ({"rate": 0.3}, {"strategy": {"rate": 0.3}}),
    ("ofl", {}),
    ({"f": 0.15}, {"f": 0.15}),
    ({"catch": 400}, {"catch": 400}),
]


@cache
def small():
    return named_draft(SMALL, None, None, None)


def scenario(**changes):
    return overridden(small(), changes, small().place)


def as_projected(years):
    names = [one.name for one in fields(ProjectedYear)]
    return tuple(ProjectedYear(*(getattr(year, name) for name in names)) for year in years)


class InThisProcess:
    """A batch whose refits a test can look into."""

    def __init__(self, prepare, where):
        self.refit = prepare()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def run(self, tasks, stage, progress):
        return list(map(self.refit, tasks))


@pytest.fixture
def here(monkeypatch):
    monkeypatch.setattr(api, "Batch", InThisProcess)


def test_managers_who_know_the_truth_give_the_projection():
    stock, asked = scenario().validated(), {"years": 4, "seed": 3}
    strategies = [one for one, _ in POLICIES]
    loop = lithodes.closed_loop(stock, strategies=strategies, replicates=12, refit=False, **asked)
    for found, (_, policy) in zip(loop.strategies, POLICIES, strict=True):
        projection = lithodes.project(stock, paths=12, **policy, **asked)
        assert as_projected(found.years) == projection.years
    labels = [one.strategy for one in loop.strategies]
    assert labels == ["st_matthew", "rate=0.3", "ofl", "f=0.15", "catch=400"]
    assert [one.p_overfishing for one in loop.strategies[:3]] == [0, 0, 0]


@pytest.mark.parametrize("refit", [False, True])
def test_an_open_fishery_lands_its_reserved_catch_beside_the_tac(here, refit):
    stock = scenario(management={"reserved_catch": 20}).validated()
    asked = {"strategies": ["own", {"rate": 0}], "replicates": 1, "years": 1, **STEADY}
    loop = lithodes.closed_loop(stock, refit=refit, **asked)
    (fished,), (closed,) = (one.replicates for one in loop.strategies)
    tac = lithodes.tac(stock).tac
    assert (fished.tac, fished.retained) == pytest.approx((tac, tac + 20), rel=1e-5)
    assert (closed.tac, closed.retained) == (0, 0)


@pytest.mark.parametrize("combine", ["summed", "pooled"])
def test_a_stock_of_parts_is_refitted_and_managed_as_one(here, combine):
    stock = in_parts(scenario(), scenario(male={"natural_mortality": {"rate": 0.25}}), combine)
    asked = {"years": 2, "draws": 0}
    known = lithodes.closed_loop(stock, replicates=2, refit=False, **asked)
    projection = lithodes.project(stock, policy="strategy", paths=2, **asked)
    for found, expected in zip((known, *known.parts), (projection, *projection.parts), strict=True):
        assert as_projected(found.strategies[0].years) == expected.years
    loop = lithodes.closed_loop(stock, replicates=2, **asked)
    whole, east, west = (one.strategies[0].replicates for one in (loop, *loop.parts))
    assert [east[0].tac, west[0].tac] == [one.tac for one in lithodes.tac(stock).parts]
    assert [one.tac for one in whole] == [a.tac + b.tac for a, b in zip(east, west, strict=True)]
    assert east[1].mmb_error != west[1].mmb_error
    assert (loop.strategies[0].refits, loop.strategies[0].failed_refits) == (2, 0)


@pytest.mark.parametrize(("strategy", "policy"), POLICIES)
def test_refits_that_find_the_true_parameters_give_the_projection(
    here, monkeypatch, strategy, policy
):
    """Only the minimizer is replaced. The added years, the advice and the TAC are the loop's."""
    stock = scenario(advice={"rule": {"b_msy_years": [2005, 2020]}}).validated()
    projection = lithodes.project(stock, paths=1, years=4, **policy, **STEADY)
    true = {one.name: one.value for one in projection.rests_on.parameters}
    mean_recruits = np.mean([one.value for one in projection.rests_on.recruitment])
    for year in projection.years:
        deviation = np.log(mean_recruits) - true["recruitment.log_mean"]
        true[f"recruitment.deviations[{year.year}]"] = deviation
        deviation = np.log(year.f.median) - true["fleets.pot.fishing.log_mean_f"]
        true[f"fleets.pot.fishing.deviations[{year.year}]"] = deviation

    def at_the_truth(model, start):
        x = np.array([true[name] for name in model.space.names])
        rows, predicted = model.catches["landed"]
        assert rows[-1].observed == pytest.approx(model.compiled(predicted)(x)[-1], rel=4 * 0.03)
        return Point(x, *model.objective(x))

    monkeypatch.setattr(refits, "_minimum", at_the_truth)
    loop = lithodes.closed_loop(stock, strategies=strategy, replicates=1, years=4, **STEADY)
    for found, expected in zip(loop.strategies[0].years, projection.years, strict=True):
        for name in ("mmb", "retained", "dead", "f"):
            assert getattr(found, name).mean == pytest.approx(getattr(expected, name).mean, 1e-5)
        assert found.mmb_error.mean == pytest.approx(0, abs=1e-5)


def test_data_are_drawn_about_the_truth_with_their_stated_errors(monkeypatch):
    drawn = []

    class Listening(InThisProcess):
        def run(self, tasks, stage, progress):
            drawn.extend(task.rows[()] for task in tasks)
            return [Failure("not tried")] * len(tasks)

    monkeypatch.setattr(api, "Batch", Listening)
    stock, strategies = scenario().validated(), [{"catch": 1500}, {"catch": 0}]
    lithodes.closed_loop(stock, strategies=strategies, replicates=400, years=2, **STEADY)
    closed, fished = ([rows for rows in drawn if len(rows) == count] for count in (2, 4))
    assert [(type(row), row.series, row.year) for row in fished[0]] == [
        (CatchRow, "landed", 2025),
        (IndexRow, "survey", 2025),
        (CompositionRow, "pot", 2025),
        (CompositionRow, "survey", 2025),
    ]
    assessed = assess_stock(stock, None, True)
    numbers = stock.settings.final_abundance(assessed).opening.numbers["male"]
    weights = [row.weight for row in stock.tables["sizes"]]
    for at, truth, cv in ((0, 1500, 0.03), (1, np.dot(numbers, weights), 0.1)):
        scores = np.log([rows[at].observed / truth for rows in fished]) / cv
        assert (scores.mean(), scores.std()) == pytest.approx((0, 1), abs=0.15)
    counts = np.mean([rows[3].by_size for rows in fished], axis=0)
    assert counts == pytest.approx(400 * np.array(numbers) / sum(numbers), abs=1.5)
    # The survey comes before the fishery, so a closure leaves even its errors as they were.
    assert closed == [rows[1::2] for rows in fished]


@cache
def overestimated():
    """The survey sees 1.6 times the crab that the assessment takes it to see."""
    truth = scenario(title="Keener survey", indices={"survey": {"catchability": 1.6}}).validated()
    strategies = ["ofl", {"threshold": 0.95}]
    return lithodes.closed_loop(
        SMALL, truth=truth, strategies=strategies, replicates=4, years=4, workers=2
    )


@pytest.mark.slow
def test_a_truth_with_fewer_crab_is_overfished_by_the_ofl_rule():
    loop = overestimated()
    ofl, cautious = loop.strategies
    assert (loop.truth, loop.simulated, ofl.refits, ofl.failed_refits) == (
        "Keener survey",
        True,
        12,
        0,
    )
    assert all(year.mmb_error.median > 0.1 for year in ofl.years)
    assert ofl.p_overfishing == 1 > cautious.p_overfishing
    assert loop.tables["strategies"]["simulated"].all()


@pytest.mark.slow
def test_the_measures_follow_from_the_replicates():
    loop = overestimated()
    each, found = loop.tables["replicates"], loop.tables["strategies"].set_index("strategy")
    means = each.groupby(["strategy", "replicate"]).retained.mean()
    for name, own in each.groupby("strategy"):
        gains, is_below = means[name] - means["ofl"], own.mmb < own.b_msy / 2
        expected = {
            "catch": own.retained.mean(),
            "catch_gain": gains.mean(),
            "catch_gain_se": gains.sem(),
            "catch_variability": own.groupby("replicate").retained.diff().abs().mean()
            / own.retained.mean(),
            "p_closed": (own.tac == 0).mean(),
            "p_overfishing": (own.dead > own.true_ofl).mean(),
            "p_below_msst": is_below.mean(),
            "final_status": (own.mmb / own.b_msy)[own.year == 2028].median(),
        }
        assert dict(found.loc[name, list(expected)]) == pytest.approx(expected)
        assert list(own.retained) == pytest.approx(list(own.tac), rel=1e-5)
    assert 0 < found.p_closed["threshold=0.95"] < 1


@pytest.mark.slow
def test_a_strategy_does_the_same_alone_and_on_one_worker():
    truth = scenario(indices={"survey": {"catchability": 1.6}}).validated()
    alone = lithodes.closed_loop(
        SMALL, truth=truth, strategies={"threshold": 0.95}, replicates=4, years=4, workers=1
    )
    assert alone.strategies[0].replicates == overestimated().strategies[1].replicates


def test_a_failed_refit_keeps_last_years_limits_and_is_counted(here, monkeypatch):
    minimum = refits._minimum

    def failing_in_2026(model, start):
        return None if model.stock.settings.years[-1] == 2026 else minimum(model, start)

    monkeypatch.setattr(refits, "_minimum", failing_in_2026)
    loop = lithodes.closed_loop(SMALL, replicates=2, years=4)
    (found,) = loop.strategies
    assert (found.refits, found.failed_refits, len(found.replicates)) == (6, 2, 8)
    assert [year.failed_refits for year in found.years] == [0, 0, 2, 0]
    _, before, failed, after = found.replicates[:4]
    assert (failed.tac, failed.ofl, failed.mmb_error) == (before.tac, before.ofl, None)
    assert after.tac != failed.tac
    assert abs(after.mmb_error) < 0.2
    assert loop.table("failed_refits").rows[1] == {
        "strategy": "st_matthew",
        "replicate": 2,
        "year": 2027,
        "failure": "the fit did not converge",
    }
    (finding,) = loop.serious_findings
    assert finding.code == "many_refits_failed"
    assert finding.message.startswith("2 of 6 refits failed under st_matthew")
    assert "NaN" not in str(asdict(loop)).replace("nan", "NaN")


def test_an_abc_by_p_star_takes_each_refits_standard_error(here):
    stock = scenario(advice={"abc": {"type": "p_star", "p_star": 0.3}}).validated()
    loop = lithodes.closed_loop(
        stock, strategies={"rate": 0.9, "legal_cap": 1}, replicates=1, years=2, **STEADY
    )
    year = loop.strategies[0].replicates[1]
    assert 0.9 < year.dead / year.ofl < 0.99


def test_a_truth_that_is_fitted_to_other_data_says_so():
    catch = [{"series": "landed", "year": year, "observed": 330} for year in (2000, 2001, 2002)]
    stock, truth = small_draft().validated(), small_draft(catch=catch).validated()
    loop = lithodes.closed_loop(stock, truth=truth, replicates=1, years=1)
    (found,) = (one for one in loop.findings if one.code == "truth_has_other_data")
    assert found.message.endswith("catch.landed.")


def test_a_stock_with_no_strategy_is_tested_under_the_ofl_rule():
    loop = lithodes.closed_loop(small_draft().validated(), replicates=2, years=1)
    assert [one.strategy for one in loop.strategies] == ["ofl"]


LATER = {
    "start": 0.2,
    "fixed": True,
    "blocks": [{"years": [2027, 2040], "start": 0.4, "fixed": True}],
}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"replicates": 0}, "replicates: should be greater"),
        ({"replicates": 10_000, "years": 100}, "at most 200,000"),
        ({"strategies": ["own", "st_matthew"]}, "st_matthew is given twice"),
        ({"strategies": [{"type": "ofl", "rate": 1}]}, "the OFL rule has no settings"),
        ({"strategies": [{"rat": 0.1}]}, "rat"),
        ({"truth_start": "estimates.csv"}, "there is no truth"),
        ({"truth": "aigkc"}, "needs the assessed stock's parts"),
        ({"truth": "aigkc-east", "refit": False}, "the assessed stock's last year, 2024"),
        ({"truth": {"remove": ["compositions.pot"]}}, "compositions.pot: the truth needs"),
        ({"truth": {"male": {"natural_mortality": {"rate": LATER}}}}, "would do nothing"),
    ],
)
def test_bad_requests_are_refused(options, message):
    if isinstance(options.get("truth"), dict):
        options = options | {"truth": scenario(**options["truth"]).validated()}
    with pytest.raises(InputError, match=message):
        lithodes.closed_loop(SMALL, **options)


def test_a_stock_without_a_model_to_project_is_refused():
    with pytest.raises(InputError, match="a closed loop needs a length-based model"):
        lithodes.closed_loop("pigkc-tier5")
