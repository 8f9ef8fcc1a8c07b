"""A comparison names every difference that was made, and no other."""

import json
from dataclasses import asdict, astuple, replace

import pytest
from tests.support.gmacs import SHARED, expected, needs_shared
from tests.support.models import changed_stock
from tests.support.refits import CHANGES, YEARS, Q, draft, index_rows
from tests.support.sampled_stock import multinomial, sampled_draft, survey_sizes
from tests.support.stocks import TABLES, small_stock

import lithodes
from lithodes.diagnostics.comparison.api import compare_runs
from lithodes.diagnostics.comparison.input_differences import setting_differences, table_differences
from lithodes.diagnostics.profile.api import check_profile
from lithodes.diagnostics.profile.plan import ProfileSettings


def values(quantities, name):
    return next(one.values for one in quantities if one.name == name)


def warned(result, words):
    return any(words in one for one in result.warnings)


def settings(base, other):
    return [astuple(one) for one in setting_differences(base, other)]


def test_a_buffer_moves_only_the_abc():
    other = small_stock({"title": "Cautious", "advice": {"abc": {"buffer": 0.4}}})
    result = lithodes.compare(small_stock(), other)
    run = result.runs[1]
    assert (run.label, run.likelihood_comparable, run.data) == ("Cautious", True, ())
    assert list(map(astuple, run.settings)) == [("advice.abc.buffer", "0.25", "0.4")]
    assert values(result.advice, "abc")[1].relative_difference == pytest.approx(0.6 / 0.75 - 1)
    assert values(result.advice, "ofl")[1].difference == 0
    assert [one.values[1].difference for one in result.mmb] == [0, 0, 0]
    # Three catches alone leave the size of this stock open, and both runs say so.
    assert {one.code for one in result.findings} == {"rival_minima"}


def test_rows_are_matched_by_their_key_in_any_order():
    rows = [TABLES["catch"][2] | {"observed": 250}, TABLES["catch"][0]]
    result = lithodes.compare(small_stock(), small_stock(catch=rows), labels=["old", "new"])
    (table,) = result.runs[1].data
    assert astuple(table)[:6] == ("catch", "landed", 0, 1, 1, 1)
    removed, changed = table.rows
    assert (removed.change, removed.row[:9]) == ("removed", "year 2001")
    assert list(map(astuple, changed.columns)) == [("observed", "300", "250")]
    assert result.runs[1].likelihood_comparable is False
    assert warned(result, "new: its likelihood is not comparable with that of old")


def test_rows_with_no_key_are_counted():
    base = sampled_draft(multinomial(60), 60).validated()
    tags = base.tables["tags"]
    (table,) = table_differences(base, replace(base, tables={**base.tables, "tags": tags * 2}))
    assert (table.table, table.added, table.removed, table.unchanged) == ("tags", 90, 0, 90)


def test_a_default_that_is_written_out_is_no_difference():
    assert not settings(small_stock(), small_stock({"catch": {"landed": {"weight": 1}}}))


def test_one_more_penalty_is_one_difference():
    first, second = (
        {"type": "sum_of_squares", "on": "recruitment.deviations", "weight": w} for w in (1, 2)
    )
    base, other = small_stock({"penalties": [second]}), small_stock({"penalties": [first, second]})
    result = lithodes.compare(base, other)
    assert [(one.setting, one.base) for one in result.runs[1].settings] == [("penalties[1]", None)]
    assert result.runs[1].likelihood_comparable
    assert warned(result, "penalties or priors differ")


def test_a_freed_parameter_is_counted():
    freed = {"male": {"natural_mortality": {"rate": {"start": 0.2, "bounds": [0.1, 0.5]}}}}
    result = lithodes.compare(small_stock(), small_stock(freed))
    (setting,) = result.runs[1].settings
    assert (setting.base, setting.value) == ("0.2", "{ start = 0.2, bounds = [0.1, 0.5] }")
    assert values(result.parameter_counts, "total")[1].difference == 1
    assert [one.value for one in values(result.parameter_counts, "male")] == [0, 1]


@pytest.mark.parametrize(
    "change", [{"sample_size_factor": 0.5}, {"weight": 2}, {"likelihood": "robust_normal"}]
)
def test_other_weights_make_likelihoods_incomparable(change):
    stocks = [sampled_draft(multinomial(60), 60, one) for one in ({}, survey_sizes(**change))]
    result = lithodes.compare(*(one.validated() for one in stocks))
    assert result.runs[1].likelihood_comparable is False
    assert warned(result, f"compositions.survey.{next(iter(change))}")


def test_the_same_stock_in_other_units_has_the_same_ofl():
    catch = [row | {"observed": 0.3} for row in TABLES["catch"]]
    result = lithodes.compare(small_stock(), small_stock({"units": {"biomass": "kt"}}, catch=catch))
    base, other = values(result.advice, "ofl")
    assert (other.value, other.se) == pytest.approx((base.value, base.se), rel=1e-4)
    assert result.mmb[0].values[1].relative_difference == pytest.approx(0, abs=1e-6)
    assert warned(result, "multiplied by 1000")


def test_a_unit_that_is_not_known_is_never_set_beside_another():
    base = lithodes.assess(small_stock())
    result = compare_runs([("a", None, base), ("b", None, replace(base, biomass_unit="totes"))])
    assert values(result.advice, "ofl")[1].value is None
    assert values(result.advice, "status")[1].difference == 0
    assert warned(result, "cannot be converted")


def test_a_saved_result_has_only_its_results_compared(tmp_path):
    assessment, saved = lithodes.assess(small_stock()), tmp_path / "may.json"
    saved.write_text(json.dumps(asdict(assessment)))
    result = lithodes.compare(small_stock(), saved)
    run = result.runs[1]
    assert (run.label, run.assessment) == ("may.json", assessment)
    assert (run.inputs_compared, run.likelihood_comparable) == (False, None)
    assert warned(result, "settings and data are not compared")


@pytest.mark.parametrize(
    ("text", "problem"),
    [("{", "not a result"), ("[1]", "not a result"), ('{"likelihood": {}}', "result.stock")],
)
def test_a_file_that_is_no_result_is_refused(text, problem, tmp_path):
    (tmp_path / "run.json").write_text(text)
    with pytest.raises(lithodes.InputError, match=f"run.json.*{problem}"):
        lithodes.compare("nsrkc", tmp_path / "run.json")


@pytest.mark.parametrize(
    ("count", "options", "problem"),
    [
        (1, {}, "from 2 to 20"),
        (21, {}, "from 2 to 20"),
        (2, {"labels": ["a", "a"]}, "different labels"),
        (2, {"biomass_unit": "t"}, "only to a GMACS folder"),
    ],
)
def test_bad_options_are_refused(count, options, problem):
    with pytest.raises(lithodes.InputError, match=problem):
        lithodes.compare(*["pigkc-tier5"] * count, **options)


def test_other_tiers():
    result = lithodes.compare("pigkc", "pigkc-2020b", "pigkc-tier5")
    assert result.simulated
    assert [run.likelihood_comparable for run in result.runs] == [True, None, False]
    assert [one.setting for one in result.runs[2].settings] == ["type"]
    assert [one.value is None for one in values(result.advice, "b_msy")] == [False, False, True]
    assert json.dumps(asdict(result), allow_nan=False)


def test_a_series_is_known_by_its_former_name():
    old, new = draft(), draft(indices=index_rows("trawl", YEARS))
    indices = {"trawl": {**CHANGES["indices"]["survey"], "former_name": "survey"}}
    new = replace(new, settings={**new.settings, "indices": indices})
    stocks = {"old": old.validated(), "new": new.validated()}
    runs = [(name, one, lithodes.assess(one, fit=False)) for name, one in stocks.items()]
    for result in map(compare_runs, (runs, runs[::-1])):
        assert (result.runs[1].settings, result.runs[1].data) == ((), ())
        assert {one.values[1].difference for one in result.likelihood_terms} == {0}
    profiled = check_profile(stocks["new"], ProfileSettings(over=Q))
    assert profiled.over == "indices.trawl.catchability"


def test_the_parts_of_a_stock_are_compared():
    base, result = lithodes.read_stock("aigkc"), lithodes.assess(small_stock())
    west = changed_stock("aigkc-west", {"tags": {"weight": 3}})
    other = replace(base, parts={**base.parts, "west": west})
    run = compare_runs([("a", base, result), ("b", other, result)]).runs[1]
    assert [one.setting for one in run.settings] == ["west.tags.weight"]
    assert run.likelihood_comparable is False


@needs_shared
@pytest.mark.slow
def test_two_years_of_a_gmacs_model():
    cases = ("eag-2024", "eag-2025")
    result, (old, new) = lithodes.compare(*(SHARED / one for one in cases)), map(expected, cases)
    change = new["advice"]["ofl"] / old["advice"]["ofl"] - 1
    assert values(result.advice, "ofl")[1].relative_difference == pytest.approx(change, abs=0.001)
    change = new["likelihood"]["size"] - old["likelihood"]["size"]
    assert values(result.likelihood, "size")[1].difference == pytest.approx(change, abs=0.01)
    assert (result.mmb[-1].year, result.mmb[-1].values[0].value) == (2024, None)
    assert warned(result, "advice is for 2025")


@needs_shared
def test_an_imported_folder_does_not_differ_from_its_source(tmp_path):
    source = lithodes.read_stock(SHARED / "smbkc-2024")
    imported = lithodes.import_gmacs(SHARED / "smbkc-2024", tmp_path / "stock")
    assert not settings(source, imported)
    assert not list(table_differences(source, imported))
