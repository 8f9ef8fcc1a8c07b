"""Whatever is serious beneath a diagnostic is found at its top, once."""

import json
import socket
from dataclasses import asdict, replace

import pytest
from tests.support.refits import quick_stock
from tests.support.stocks import small_stock

import lithodes
from lithodes.assessment.length_based import fit_length_based
from lithodes.assessment.start_files import as_starts
from lithodes.diagnostics.review.api import review_fitted
from lithodes.diagnostics.review.results import ReviewSettings
from lithodes.fitting.batches import cluster
from lithodes.results import Finding
from lithodes_services.rpc.messages import to_message, to_result
from lithodes_services.rpc.v1 import comparison_pb2, review_pb2

SERIOUS = Finding("impossible_curve", "serious", "Retention is above one.", "catch", "landed", 2001)


@pytest.fixture(scope="module")
def doubted():
    fitted = fit_length_based(quick_stock(), None, True)
    result = replace(fitted.result, simulated=False, findings=(SERIOUS,), warnings=())
    return replace(fitted, result=result)


@pytest.fixture(scope="module")
def review(doubted):
    asked = ReviewSettings(peels=1, jitters=2, points=3, simulations=2, workers=1)
    return review_fitted(doubted, asked)


@pytest.mark.slow
def test_the_base_fits_serious_finding_is_every_parts_and_survives_a_message(review):
    assert len(list(review.parts())) == 6
    for result in (review, *(part for _, part in review.parts())):
        assert result.serious_findings == (SERIOUS,)
        assert result.title == review.base.stock
        assert "unclassified" not in {one.code for one in result.findings}
    assert to_result(type(review), to_message(review_pb2.Review, review)) == review
    assert (review.is_simulated, review.self_test.is_simulated) == (False, True)


@pytest.mark.slow
def test_a_parts_serious_finding_is_the_reviews_under_that_parts_name(review):
    better = Finding("better_minimum", "serious", "Lower by 3.")
    found = replace(
        review, profiles=(replace(review.profiles[0], findings=(better,), warnings=()),)
    )
    named = replace(better, message="Profile over mmb: Lower by 3.")
    assert found.serious_findings == (SERIOUS, named)
    assert to_result(type(found), to_message(review_pb2.Review, found)) == found


def test_a_saved_result_keeps_its_findings_and_one_without_them_is_still_read(doubted, tmp_path):
    new, old, fields = tmp_path / "new.json", tmp_path / "old.json", asdict(doubted.result)
    new.write_text(json.dumps(fields))
    old.write_text(json.dumps({name: one for name, one in fields.items() if name != "findings"}))
    result = lithodes.compare(old, new)
    assert result.runs[0].assessment.warnings == (SERIOUS.message,)
    assert result.runs[1].assessment == doubted.result
    assert result.serious_findings == (replace(SERIOUS, message=f"new.json: {SERIOUS.message}"),)
    assert to_result(type(result), to_message(comparison_pb2.Comparison, result)) == result
    assert as_starts(old).by_name == as_starts(new).by_name != {}


def test_mcmc_refuses_an_unreachable_cluster_before_it_fits(monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_TO_CONNECT", 0.2)
    fits = []
    monkeypatch.setattr("lithodes.diagnostics.refits.fit_base", lambda *given: fits.append(given))
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(lithodes.InputError, match="scheduler"):
            lithodes.mcmc(small_stock(), scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert not fits
