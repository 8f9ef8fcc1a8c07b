"""The reviewer's checklist, and its report."""

import json
from dataclasses import replace

import pytest
from tests.support.sampled_stock import multinomial, sampled_draft
from tests.support.stocks import small_stock
from typer.testing import CliRunner

import lithodes
from lithodes import InputError
from lithodes.diagnostics.review import api as reviewing
from lithodes.diagnostics.review import checks as review_checks
from lithodes.results import Finding
from lithodes_services.cli import app


@pytest.fixture(scope="module")
def stock():
    # The sample sizes claim four times the crab that were drawn.
    return sampled_draft(multinomial(50), 200).validated()


@pytest.fixture(scope="module")
def review(stock):
    counts = {"peels": 2, "jitters": 2, "points": 3, "simulations": 3, "draws": 20}
    return lithodes.review(stock, **counts, workers=1)


@pytest.mark.slow
def test_every_part_runs_and_overweighted_sizes_are_noticed(review):
    outcomes = {one.name: one.outcome for one in review.checks}
    assert list(outcomes) == [
        *("Fit", "Residuals", "Francis weights", "Retrospective", "Jitter"),
        *("Profile over mmb", "Simulation test", "MCMC"),
    ]
    assert list(outcomes.values())[:6] == ["ok", "look", "look", "ok", "ok", "ok"]
    assert "failed" not in outcomes.values()
    assert review.reweighting.weights[0].weight == pytest.approx(0.25, rel=0.5)
    # Reweighting comes first, and must leave the shared model as it was.
    assert review.jitter.minima[0].objective == pytest.approx(review.base.objective)


@pytest.mark.slow
def test_the_report_has_each_part(review, stock, undrawn):
    report = undrawn(review, stock=stock)
    assert len(report.table("checklist")) == 8
    assert report.canvases.keys() >= {
        *("retrospective", "jitters", "profile-over-mmb-in-2029", "weights-by-round"),
        *("recovery-of-mmb", "ofl-and-status", "traces", "qq-plots", "residuals-of-survey"),
    }
    assert f"{review.retro.mohns_rho:z.3f}" in report.text
    assert "SIMULATED" in report.table("recovery")[0]["Note"]
    assert "Note" not in report.table("peels")[0]


@pytest.mark.slow
def test_a_failed_reweighting_does_not_condemn_the_advice(review):
    failed = Finding("reweighted_not_converged", "serious", "It did not converge.")
    reweighting = replace(review.reweighting, findings=(failed,))
    found = replace(review, reweighting=reweighting, posterior=None, findings=(), warnings=())
    assert [one.severity for one in found.findings if one.code == failed.code] == ["doubt"]
    assert not found.serious_findings
    assert not review_checks.of_weights(reweighting)[0]


@pytest.mark.slow
def test_a_peel_does_not_repeat_the_base_fit_s_doubt(review, stock, undrawn):
    old, new = (
        Finding("observation_missed", "doubt", f"Odd in {year}.", "indices", "survey", year)
        for year in (2010, 2011)
    )
    base = replace(review.base, findings=(old,), warnings=())
    peels = tuple(replace(one, findings=(old, new)) for one in review.retro.peels)
    report = undrawn(replace(review.retro, base=base, peels=peels), stock=stock)
    assert {row["Remarks"] for row in report.table("peels")} == {"Odd in 2011."}


@pytest.mark.slow
def test_a_better_minimum_is_in_the_lead(review, undrawn):
    better = replace(review.jitter, found_better=True)
    assert "A BETTER MINIMUM" in undrawn(better).text.partition("Table 1.")[0]
    assert not review_checks.of_jitter(better)[0]
    assert not review_checks.of_retro(replace(review.retro, mohns_rho=0.37))[0]


def test_a_part_that_fails_is_reported_and_the_rest_kept(stock_folder, monkeypatch):
    def broken(*_, **__):
        raise MemoryError("no room")

    monkeypatch.setattr(reviewing, "jitter_fitted", broken)
    # Three years allow one of the ten peels.
    options = ["--points", "0", "--workers", "1", "--json"]
    finished = CliRunner().invoke(app, ["review", str(stock_folder()), *options])
    result = json.loads(finished.stdout)
    assert (finished.exit_code, result["jitter"], len(result["retro"]["peels"])) == (0, None, 1)
    assert result["checks"][-1] == {
        "name": "Jitter",
        "outcome": "failed",
        "finding": "MemoryError: no room",
    }


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({"profiles": ["no.such"]}, "no.such"),
        ({"points": 2}, "review, points"),
        ({"simulations": 1}, "review, simulations"),
        ({"draws": 5}, "review, draws"),
        ({"jitters": -1}, "jitters"),
        ({"profiles": ["ofl"], "points": 0}, "needs points"),
    ],
)
def test_bad_options_are_refused_before_the_fit(options, problem, monkeypatch):
    monkeypatch.delattr("lithodes.assessment.length_based.Model")
    with pytest.raises(InputError, match=problem):
        lithodes.review(small_stock(), **options)


def test_another_tier_is_refused():
    with pytest.raises(InputError, match="length-based"):
        lithodes.review("pigkc")
