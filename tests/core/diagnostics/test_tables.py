"""The diagnostics' tidy tables hold their results' numbers, under names that can be files."""

import re
from dataclasses import replace
from statistics import fmean

import pytest
from tests.support.refits import quick_stock
from tests.support.stocks import TABLES, small_stock

import lithodes
from lithodes.diagnostics.jitter.results import JitterRun
from lithodes.diagnostics.posterior.results import Chain
from lithodes.diagnostics.profile.results import ProfilePoint
from lithodes.diagnostics.retro.results import Peel


@pytest.fixture(scope="module")
def review():
    counts = {"peels": 2, "jitters": 2, "points": 3, "simulations": 2, "draws": 20}
    found = lithodes.review(quick_stock(), profiles=["ofl"], workers=1, **counts)
    assert "failed" not in {one.outcome for one in found.checks}
    return replace(found, base=replace(found.base, simulated=False))


def names(result):
    return [one.name for one in result.every_table()]


@pytest.mark.slow
def test_names_are_plain_and_unique_and_rows_have_every_column(review):
    for result in (review, *(part for _, part in review.parts())):
        assert len(set(names(result))) == len(names(result))
        assert {"summary", "findings", "base_mmb"} <= set(names(result))
        for table in result.every_table():
            assert all(re.fullmatch("[a-z][a-z0-9_]*", one) for one in (table.name, *table.columns))
            assert all(row.keys() == table.columns.keys() for row in table.rows)


@pytest.mark.slow
def test_the_tables_add_up(review):
    peels = review.table("retro_peels").rows
    rho = fmean(one["mmb"] / one["base_mmb"] - 1 for one in peels)
    assert review.table("retro_summary").cells("mohns_rho") == [pytest.approx(rho)]
    terms = review.table("profile_likelihood_terms").groups("over", "value")
    points = review.table("profile_points")
    assert points.cells("over") == ["mmb"] * 3 + ["ofl"] * 3
    for point in points.rows:
        own = terms[point["over"], point["value"]]
        assert sum(own.cells("negative_log_likelihood")) == pytest.approx(point["objective"])
        assert sum(own.where(component="size").cells("negative_log_likelihood")) == pytest.approx(
            point["size"]
        )
    (ofl,) = review.table("posterior_advice").where(quantity="ofl").rows
    draws = review.table("posterior_advice_draws")
    assert fmean(draws.cells("ofl")) == pytest.approx(ofl["mean"])
    assert draws.cells("draw") == list(range(1, 21)) * 4


@pytest.mark.slow
def test_a_review_has_the_base_fit_once_and_marks_its_simulation_test(review):
    real = replace(review, retro=replace(review.retro, base=review.base))
    assert [one for one in names(real) if one.endswith("base_mmb")] == ["base_mmb"]
    assert real.tables["self_test_recovery"]["simulated"].all()
    assert "simulated" not in real.tables["retro_peels"]
    test = replace(review.self_test, base=review.base)
    assert all("simulated" in one.columns for one in test.labelled_tables())


@pytest.mark.slow
def test_failed_or_hidden_parts_leave_the_columns_as_they_are(review):
    none = {"advice": None, "mmb": (), "parameters": (), "draws": 0, "chains": (Chain(1, "no"),)}
    for whole, changes in (
        (review.retro, {"peels": (Peel(1, 2000, failure="no"),)}),
        (review.jitter, {"minima": (), "runs": (JitterRun(1, failure="no"),)}),
        (review.profiles[0], {"points": (ProfilePoint(1.0, failure="no"),)}),
        (review.residuals, {"fits": None}),
        (review.posterior, none),
    ):
        before, after = (
            {one.name: one.columns for one in result.every_table()}
            for result in (whole, replace(whole, **changes))
        )
        assert before == after


def test_a_comparison_has_a_row_for_each_run_and_difference():
    rows = [TABLES["catch"][0] | {"observed": 250}, *TABLES["catch"][1:]]
    cautious = small_stock({"advice": {"abc": {"buffer": 0.4}}})
    runs = (small_stock(), cautious, small_stock(catch=rows))
    result = lithodes.compare(*runs, labels=["a", "b", "c"])
    (abc,) = result.table("advice").where(quantity="abc", run="b").rows
    assert abc["relative_difference"] == pytest.approx(0.6 / 0.75 - 1)
    assert result.table("setting_differences").rows == (
        {"run": "b", "setting": "advice.abc.buffer", "base": "0.25", "value": "0.4"},
    )
    (changed,) = result.table("row_differences").rows
    assert (changed["run"], changed["cells"].endswith("to 250")) == ("c", True)
