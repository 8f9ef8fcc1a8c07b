"""Where findings stand in a report, and which of them are masked."""

from dataclasses import replace

import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.assessment.details import fitted
from lithodes.results import Finding, as_findings
from lithodes_services.report.confidential import Confidential

STRATEGY = {"type": "st_matthew", "reference_years": [2000, 2002]}


def with_findings(result, *findings):
    return replace(result, findings=(*result.findings, *findings))


def test_serious_findings_stand_above_the_advice_and_the_rest_by_severity(undrawn):
    stock = small_stock()
    own = [Finding(one, one, f"Of the fit, {one}.") for one in ("note", "doubt", "serious")]
    tac = lithodes.tac(stock, strategy=STRATEGY, search="none")
    projection = lithodes.project(stock, years=1, paths=10, draws=0, search="none")
    report = undrawn(
        with_findings(lithodes.assess(stock, search="none"), *own),
        with_findings(tac, *own, Finding("a", "serious", "Of the TAC.")),
        with_findings(projection, Finding("b", "serious", "Of the paths.")),
    )
    above, below = report.text.split("OFL for 2003", 1)
    assert above.endswith("probably wrong. Of the fit, serious. Of the TAC. Of the paths. ")
    assert (
        next(a["class"] for _, a in report.tags if "notice" in a.get("class", "")) == "notice bad"
    )
    order = ("Warnings", "Of the fit, doubt.", "Notes", "Of the fit, note.")
    assert sorted(order, key=below.index) == list(order)
    assert "Of the fit, serious." not in below


@pytest.mark.parametrize(
    ("message", "place", "is_masked"),
    [
        ("It was 123.", ("catch", "pot", 2002), True),
        ("It was 123.", ("indices", "cpue", 2002), True),
        ("It was 123.", (None, None, 2002), True),
        ("It was 123 in the last two years.", ("catch", "pot", None), True),
        ("It was 123.", ("a_plugins_table", None, None), True),
        ("The fishing of 2002 is on a bound.", (), False),
        ("The catch of 2001 is 123 times that of the next year.", ("catch", "pot", 2001), True),
        ("The catch's sizes of 2002 look odd.", ("compositions", "pot", 2002), False),
        ("The Hessian is not positive definite.", (), False),
    ],
)
def test_a_finding_is_masked_unless_its_place_shows_it_to_be_safe(message, place, is_masked):
    finding = Finding("odd", "serious", message, *place)
    shown = Confidential(frozenset({2002})).masked(finding)
    assert (shown.message != message) == is_masked
    assert "123" not in shown.message
    assert (shown.code, shown.severity) == ("odd", "serious")
    assert Confidential().masked(finding) == finding


def test_a_bare_sentence_has_no_place_and_so_is_masked_by_its_words():
    catch, other = as_findings(["The catch of 2002 was 123.", "The survey of 2002 was 123."])
    confidential = Confidential(frozenset({2002}))
    assert "123" not in confidential.masked(catch).message
    assert confidential.masked(other) == other


def test_every_serious_finding_of_a_diagnostic_or_a_comparison_leads(undrawn):
    stock, finding = small_stock(), Finding("anything", "serious", "Something is wrong.")
    for result in (lithodes.residuals(stock), lithodes.compare(stock, stock)):
        report = undrawn(with_findings(result, finding))
        assert "Something is wrong." in report.text.partition("OFL for 2003")[0]


def test_only_the_report_masks_and_it_evaluates_the_fit_once(undrawn, monkeypatch):
    stock = small_stock({"management": {"vessels": {"2002": 2}}})
    finding = Finding("too_high", "serious", "It is 98,765.", "catch", "landed", 2002)
    result = with_findings(lithodes.assess(stock), finding)
    calls, real = [], fitted.examine
    monkeypatch.setattr(fitted, "examine", lambda *given: calls.append(1) or real(*given))
    report = undrawn(result, stock=stock)
    assert calls == [1]
    assert "98,765" not in report.text
    assert "left out (too_high, landed, 2002)" in report.text.partition("OFL for 2003")[0]
    assert result.table("catch_fits").where(year=2002).cells("observed") == [300]
