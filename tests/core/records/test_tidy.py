"""The tables and findings of results from records, against figures worked by hand."""

import numpy as np
import pandas as pd
import pytest
from tests.support.cpue import pots

import lithodes
from lithodes.kinds.cpue import (
    Abundance,
    CleaningStep,
    ColumnName,
    CpueFamily,
    CpueIndex,
    FittedCurve,
    Glm,
    Selection,
    SoakCurve,
)
from lithodes.kinds.discards import DiscardPredictor

# Mean catches of 5 and 20, so the index is 0.5 and 2.
LIFTS = pd.DataFrame(
    {"year": [2010] * 3 + [2011] * 3, "crab": [2, 8, None, 10, 20, 30], "soak": range(1, 7)}
)
OBSERVER = pd.DataFrame(
    {"year": [2020], "pot_lifts": 10, "sublegal": 40, "legal_discarded": 10, "legal_retained": 100}
).assign(discarded_lb=75, retained_lb=300)
TICKETS = pd.DataFrame({"year": [2020, 2021], "pot_lifts": 1000, "retained": 16_000}).assign(
    retained_lb=20_000
)


def places(result):
    return [(one.code, one.severity, one.table, one.year) for one in result.findings]


def test_an_index():
    result = lithodes.standardize(LIFTS, count="crab")
    index = result.tables["index"]
    assert index[["year", "rows"]].to_numpy().tolist() == [[2010, 2], [2011, 3]]
    assert index["value"].tolist() == pytest.approx([0.5, 2])
    assert result.tables["summary"].loc[0, ["formula", "rows_fitted"]].tolist() == ["year", 5]
    assert result.table("dropped").cells("first_lines") == ["4"]
    assert list(result.tables["knots"]) == ["term", "knot"]
    assert places(result) == [
        ("rows_left_out", "doubt", None, None),
        ("unused_columns", "note", None, None),
    ]


def test_years_that_cannot_be_compared_are_serious():
    data = pd.DataFrame(pots(300))
    data.loc[data["year"] == 2012, "vessel"] = "alone"
    result = lithodes.standardize(data, count="crab", force="vessel")
    assert [(one.code, one.year) for one in result.serious_findings] == [("years_confounded", 2012)]


def test_depletion():
    # CPUE falls by a tenth of the catch before it, from 100.
    weeks = pd.DataFrame({"year": 2010, "week": [1, 2, 3, 4], "crab": [100, 90, 81, 72.9]})
    season = lithodes.estimate_depletion(weeks, count="crab", time="week").tables["seasons"].loc[0]
    assert season[["catchability", "initial_abundance"]].tolist() == pytest.approx([0.1, 1000])
    assert season["used"]


def test_cleaned_records_keep_their_codes_and_numbers():
    data = LIFTS.assign(permit="007", soak=LIFTS["soak"] / 4)
    steps = [{"type": "drop_empty", "columns": ["crab"]}]
    left = data.dropna().astype({"crab": int}).reset_index(drop=True)
    pd.testing.assert_frame_equal(lithodes.clean_cpue(data, cleaning=steps).tables["records"], left)


def test_discards():
    result = lithodes.estimate_discards(OBSERVER, TICKETS, methods=["LNR", "Sub"], approaches=[])
    found = result.tables["discards"].set_index("method")
    assert found["discards_number"].to_dict() == {"LNR": 5000, "Sub": -1000}
    assert found.loc["LNR", "mortality_lb"] == pytest.approx(0.2 * 5000 * 1.5)
    assert found.attrs["units"]["mortality_lb"] == "lb"
    assert places(result) == [("negative_discards", "doubt", None, 2020)]


def test_catch_at_size():
    samples = pd.DataFrame({"year": 2020, "vessel": "A", "size": [101, 105, 109, 115]})
    catches = pd.DataFrame({"year": [2020], "vessel": "A", "catch": 400})
    options = {"size_breaks": (100, 110, 120), "sample_size": "crab_measured"}
    found = lithodes.estimate_catch_at_size(samples, catches, **options).tables["catch_at_size"]
    assert found.to_numpy().tolist() == [[2020, 100, 110, 0.75, 300], [2020, 110, 120, 0.25, 100]]
    in_cm = samples.assign(size=samples["size"] / 10)
    result = lithodes.estimate_catch_at_size(in_cm, catches, **options)
    assert places(result) == [("sizes_outside_classes", "serious", "samples", 2020)]


def test_a_smoothed_survey():
    survey = pd.DataFrame({"year": 2001, "stratum": ["E", "W"], "biomass_t": [30, 10], "cv": 0.2})
    tables = lithodes.smooth(survey, sigma=0.1).tables
    assert tables["biomass"].loc[0, ["value", "survey"]].tolist() == pytest.approx([40, 40])
    by_stratum = tables["strata"].set_index("stratum")["value"].to_dict()
    assert by_stratum == pytest.approx({"E": 30, "W": 10})


class Shallow(CleaningStep):
    name = "shallow"
    column: ColumnName

    def apply(self, records):
        return records.drop(records.numbers(self.column) > 5, self.name, "deep").warn("by the step")


class Means(CpueFamily):
    name = "means"
    fits_zeros = True

    def fit(self, sample, terms):
        return Glm(sample.design([]), np.log(sample.strata.means(sample.count)), 0.0, 0.0)

    def select(self, sample, forced, offered):
        return Selection(self.fit(sample, []), np.eye(2), 0.0, (), warnings=("by the family",))

    def quantile_residuals(self, sample, fit, random):
        return sample.count - fit.expected(sample)


class Plain(CpueIndex):
    name = "plain"

    def strata(self, records, years):
        return years

    def abundance(self, records, sample, coefficients, variances):
        finding = lithodes.Finding("own_code", "serious", "by the index")
        return Abundance(coefficients, np.eye(2), warnings=(finding,))


class Straight(SoakCurve):
    name = "straight"

    def fit(self, days, cpue):
        return FittedCurve((), lambda days: days, ("by the curve",))


class Silent(DiscardPredictor):
    name = "silent"

    def predict(self, history, estimators):
        yield "by the predictor"


def test_an_outsiders_plugins_need_only_the_kit_and_may_warn_in_sentences():
    own = {"cleaning": [Shallow(column="Soak")], "family": Means(), "index": Plain()}
    index = lithodes.standardize(LIFTS.dropna(), count="crab", **own)
    assert index.index[1].relative_to_first == pytest.approx(15 / 5)
    soak = lithodes.standardize_soak(
        LIFTS.dropna(), count="crab", soak="soak", standard_days=2, curve=Straight()
    )
    assert soak.table("cpue").cells("value") == pytest.approx([(4 + 8) / 2, (5 + 8 + 10) / 3])
    discards = lithodes.estimate_discards(OBSERVER, TICKETS, methods=["LNR"], approaches=[Silent()])
    assert {one.message: one.code for own in (index, soak, discards) for one in own.findings} == {
        "by the index": "own_code",
        "by the family": "unclassified",
        "by the step": "unclassified",
        "in 2010-2011, by the curve": "unclassified",
        "by the predictor": "unclassified",
    }
