"""Where findings stand in a report, and which of them are masked."""

from dataclasses import replace

import pytest
from tests.support.stocks import small_stock

import lithodes
from lithodes.assessment.details import fitted
from lithodes.results import Finding, as_findings
from lithodes.stocks.length_based.tables import CatchRow, IndexRow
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
    ("code", "place", "is_masked"),
    [
        ("observation_missed", ("catch", "pot", 2002), True),
        ("observation_missed", ("catch", "pot", 2001), False),
        ("observation_missed", ("indices", "cpue", 2002), True),
        ("observation_missed", ("indices", "trawl", 2002), False),
        ("known_catch_not_taken", ("catch", "pot", None), True),
        ("series_missed", ("catch", "pot", None), True),
        ("series_missed", ("catch", "old", None), False),
        # It sets its year against the three on each side.
        ("far_from_series", ("catch", "pot", 1999), True),
        ("far_from_series", ("catch", "pot", 1998), False),
        ("far_from_series", ("indices", "cpue", 1992), True),
        ("cv_far_from_series", ("catch", "pot", 2002), False),
        ("term_assumed", (), False),
        ("rival_minima", (), False),
        ("a_plugins_own", ("compositions", "pot", 2002), False),
        ("a_plugins_own", ("catch", "pot", 2001), True),
        ("a_plugins_own", (), True),
    ],
)
def test_a_finding_is_masked_unless_its_code_and_place_show_it_to_be_safe(code, place, is_masked):
    def rows(kind, series, fleet, years, **more):
        cells = {"series": series, "fleet": fleet, "sex": "male", "observed": 5.0, **more}
        return [kind.model_construct(year=year, **cells) for year in years]

    catches = [
        *rows(CatchRow, "pot", "pot", range(1990, 2003), component="retained", measure="biomass"),
        *rows(CatchRow, "old", "pot", range(1990, 1995), component="total", measure="biomass"),
    ]
    indices = [
        *rows(IndexRow, "cpue", "pot", (1990, 1991, 1992, 2002), measure="numbers"),
        *rows(IndexRow, "trawl", "survey", range(1990, 2003), measure="numbers"),
    ]
    stock = replace(small_stock(), tables={"catch": catches, "indices": indices})
    finding = Finding(code, "serious", "It was 123.", *place)
    shown = Confidential.of({2002}, stock).masked(finding)
    assert ("123" not in shown.message) == is_masked
    assert (shown.code, shown.severity) == (code, "serious")
    assert Confidential.of((), stock).masked(finding) == finding


def test_a_bare_sentence_is_masked_whatever_its_words():
    confidential, sentence = Confidential(frozenset({2002})), "The lone boat brought in 123."
    assert "123" not in str(confidential.remarks([sentence, *as_findings([sentence])]))
    assert Confidential().remarks([sentence]) == [sentence]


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
