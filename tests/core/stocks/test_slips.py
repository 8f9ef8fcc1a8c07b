"""Slips made in the small stock, whose sound data bring no finding."""

import shutil
from pathlib import Path

import pandas
import pytest

import lithodes
from lithodes.kinds.registry import installed
from lithodes.stocks.slips.history import outliers

EXAMPLE = Path(__file__).parents[3] / "examples/small-stock"
SIZE_50 = "size_50 = { start = 125, bounds = [90, 150]"


def edited(folder, file, old, new):
    """Lines that begin with `old` become `new`."""
    shutil.copytree(EXAMPLE, folder := folder / "stock", dirs_exist_ok=True)
    lines = (folder / file).read_text().splitlines()
    assert any(one.startswith(old) for one in lines)
    (folder / file).write_text("\n".join(new if one.startswith(old) else one for one in lines))
    return folder


def block(first, last):
    return f"{SIZE_50}, blocks = [{{ years = [{first}, {last}], start = 130, fixed = true }}] }}"


@pytest.mark.parametrize(
    ("file", "old", "new", "expected", "words"),
    [
        (
            "catch.csv",
            "landed,2022",
            "",
            "doubt sampled_while_closed compositions pot 2022",
            "closed",
        ),
        (
            "catch.csv",
            "landed,2024",
            "",
            "doubt fleet_stops catch landed 2024",
            "no row of catch in 2024",
        ),
        (
            "catch.csv",
            "landed,2024",
            "landed,2024,",
            "doubt landings_blank catch landed 2024",
            "are blank",
        ),
        (
            "catch.csv",
            "landed,2024",
            "landed,2024,1358000",
            "serious far_from_series catch landed 2024",
            "above",
        ),
        (
            "catch.csv",
            "landed,2024",
            "landed,2024,1.358",
            "doubt far_from_series catch landed 2024",
            "line 21",
        ),
        (
            "catch.csv",
            "landed,2010",
            "landed,2010,9000",
            "serious far_from_series catch landed 2010",
            "around",
        ),
        (
            "indices.csv",
            "survey,2024",
            "survey,2024,5.846",
            "serious far_from_series indices survey 2024",
            "below",
        ),
        (
            "indices.csv",
            "survey,2024",
            "",
            "doubt series_stops indices survey 2024",
            "runs to 2023",
        ),
        (
            "sizes.csv",
            "size,",
            "size,weight,legal,mature",
            "serious legal_above_mature sizes",
            "from: 120",
        ),
        ("sizes.csv", "120,", "120,13,1,0", "doubt weight_off_curve sizes", "from: 120"),
        (
            "stock.toml",
            "cv = 0.1",
            "cv = 10",
            "serious cv_like_percentage indices survey",
            "0.1 for 10%",
        ),
        (
            "stock.toml",
            "cv = 0.03",
            "cv = 3",
            "serious cv_like_percentage catch landed",
            "0.1 for 10%",
        ),
        ("stock.toml", "handling_mortality", "", "doubt no_handling_mortality", "fleets.pot"),
        (
            "stock.toml",
            "handling_m",
            "handling_mortality = 0.8",
            "doubt unusual_handling_mortality",
            "0.8",
        ),
        (
            "stock.toml",
            "size_breaks",
            "size_breaks = [80, 95, 110, 125, 140, 155]",
            "doubt sizes_out_of_step sizes",
            "size_breaks",
        ),
        (
            "stock.toml",
            "size_50",
            block(2015, 2023),
            "serious period_ends_short 2024",
            "pot.selectivity.size_50",
        ),
        (
            "stock.toml",
            "log_sd",
            "deviations.years = [2005, 2018]",
            "doubt period_ends_short 2019",
            "recruitment.dev",
        ),
        (
            "stock.toml",
            "abc =",
            'abc = { type = "buffer", buffer = 0.75 }',
            "serious buffer_like_multiplier",
            "buffer = 0.25",
        ),
        (
            "stock.toml",
            "natural_m",
            "natural_mortality.rate = 0.02",
            "serious unusual_natural_mortality",
            "0.02",
        ),
        (
            "stock.toml",
            "catchability",
            "catchability = 10",
            "doubt unusual_catchability indices survey",
            "10",
        ),
    ],
)
def test_a_slip_is_named_with_its_place(tmp_path, file, old, new, expected, words):
    found = {
        " ".join(str(at) for at in (o.severity, o.code, o.table, o.series, o.year) if at): o.message
        for o in lithodes.check(edited(tmp_path, file, old, new)).findings
    }
    assert words in found[expected]


@pytest.mark.parametrize("years", [(2015, 2024), (2021, 2023), (2008, 2015)])
def test_a_block_that_is_current_brief_or_long_past_is_no_slip(tmp_path, years):
    (finding,) = lithodes.check(edited(tmp_path, "stock.toml", "size_50", block(*years))).findings
    assert finding.code == "simulated_data"


def test_weights_in_pounds_that_are_called_kilograms_are_named():
    sizes = pandas.read_csv(EXAMPLE / "sizes.csv")
    stock = lithodes.read_stock(EXAMPLE, data={"sizes": sizes.assign(weight=2.2046 * sizes.weight)})
    assert "weights_unlike_crab" in [one.code for one in lithodes.check(stock).findings]


def test_a_year_that_was_opened_and_left_empty_is_serious(tmp_path):
    folder = edited(tmp_path, "stock.toml", "years =", "years = [2005, 2025]")
    (finding,) = lithodes.check(folder).serious_findings
    assert (finding.code, finding.year) == ("year_without_data", 2025)


def test_sound_data_bring_no_warning():
    (warning,) = lithodes.assess(EXAMPLE).warnings
    assert "simulated" in warning


def test_an_assessment_has_what_the_check_finds(tmp_path):
    folder = edited(tmp_path, "catch.csv", "landed,2024", "landed,2024,61.6")
    assert {*lithodes.check(folder).findings} <= {*lithodes.assess(folder, fit=False).findings}


def test_a_value_is_judged_by_how_much_its_series_varies():
    steady = dict(enumerate([100, 102, 99, 101, 100, 103, 206], start=2000))
    rough = dict(enumerate([100, 40, 90, 35, 103, 45, 206], start=2000))
    assert [(one.year, one.times) for one in outliers(steady, 2006)] == [(2006, 2.0)]
    assert list(outliers(rough, 2007)) == []


def test_two_new_years_in_the_same_wrong_unit_do_not_excuse_each_other():
    series = dict(enumerate([100, 102, 99, 101, 100, 220, 225], start=2000))
    assert [one.year for one in outliers(series, 2006)] == [2005]


def test_a_curve_with_no_sizes_to_inform_it_is_named(tmp_path):
    later = "blocks = [{ years = [2024, 2024], start = 130, bounds = [90, 150] }]"
    folder = edited(tmp_path, "stock.toml", "size_50", f"{SIZE_50}, {later} }}")
    rows = (folder / "compositions.csv").read_text().splitlines()
    (folder / "compositions.csv").write_text("\n".join(o for o in rows if "pot,2024" not in o))
    found = {one.code: one.message for one in lithodes.check(folder).findings}
    assert "fleets.pot.selectivity.size_50[2024-2024]" in found["curve_without_data"]


def test_a_simple_models_series_is_judged_too():
    years = range(1985, 1996)
    rows = lithodes.assess("aigkc-tier5").tables["yearly_inputs"].set_index("year").loc[years]
    catch = rows["value"].rename("retained")
    catch[1990] *= 2204.6
    stock = lithodes.read_stock("aigkc-tier5", data={"catch": catch.reset_index()})
    assert [(one.code, one.year) for one in lithodes.check(stock).serious_findings] == [
        ("far_from_series", 1990)
    ]


def test_a_scenario_cannot_free_a_fixed_number_by_accident(tmp_path):
    settings = f'format = 1\nbase = "{EXAMPLE}"\nmale.natural_mortality.rate.start = 0.18'
    (tmp_path / "stock.toml").write_text(settings)
    with pytest.raises(lithodes.InputError, match=r"natural_mortality\.rate: the base fixes this"):
        lithodes.read_stock(tmp_path)


@pytest.mark.parametrize(
    ("weight", "severities"), [(2.7, []), (5.3, ["serious"]), (1.4, ["doubt"])]
)
def test_a_years_weight_is_judged_by_the_one_that_it_replaces(weight, severities):
    weights = pandas.DataFrame({"year": [2024], "size": [150], "weight": [weight]})
    findings = lithodes.check(lithodes.read_stock(EXAMPLE, data={"weights": weights})).findings
    assert [one.severity for one in findings if one.table == "weights"] == severities


@pytest.mark.parametrize(("newest", "years"), [(220, [2024]), (140, []), (45, [])])
def test_a_rough_series_does_not_hide_pounds_for_kilograms_in_the_new_year(newest, years):
    rough = dict(zip(range(2016, 2025), [60, 130, 70, 140, 75, 120, 70, 125, newest], strict=True))
    assert [one.year for one in outliers(rough, 2024)] == years


def found_with(table, rows):
    checked = lithodes.check(lithodes.read_stock(EXAMPLE, data={table: pandas.DataFrame(rows)}))
    return [(one.code, one.table, one.year) for one in checked.findings if one.table]


@pytest.mark.parametrize(("newest", "is_odd"), [(0.25, False), (0.8, True), (0.02, True)])
def test_a_new_years_handling_mortality_is_set_against_the_years_before(newest, is_odd):
    rates = {"year": range(2005, 2025), "handling_mortality": [0.2] * 19 + [newest]}
    found = found_with("handling_mortality", {"fleet": "pot", **rates})
    assert found == [("unusual_handling_mortality", "handling_mortality", 2024)] * is_odd


@pytest.mark.parametrize(("newest", "is_odd"), [(0.3, False), (0.75, True)])
def test_a_new_years_seasons_in_the_wrong_order_are_found(newest, is_odd):
    rows = [
        {"year": year, "season": season, "share_of_m": share}
        for year, first in zip(range(2005, 2025), [0.25] * 19 + [newest], strict=True)
        for season, share in (("fishery", first), ("spring", 1 - first))
    ]
    assert found_with("seasons", rows) == [("seasons_unlike_usual", "seasons", 2024)] * is_odd


@pytest.mark.parametrize(("times", "severities"), [(1, []), (10, ["doubt"]), (2204.6, ["serious"])])
def test_a_whole_total_catch_in_another_unit_dwarfs_the_landings(times, severities):
    rows = pandas.read_csv(installed().stock("aigkc-east").folder / "catch.csv")
    rows.loc[rows.series == "total", "observed"] *= times
    stock = lithodes.read_stock("aigkc-east", data={"catch": rows})
    found = [one for one in lithodes.check(stock).findings if one.code == "bycatch_dwarfs_catch"]
    assert [(one.severity, one.series) for one in found] == [(one, "total") for one in severities]


def test_a_huge_sample_is_found_in_its_year_though_other_years_have_two():
    table = pandas.read_csv(EXAMPLE / "compositions.csv").assign(sample=1, sample_size=400)
    table.loc[(table.series == "pot") & (table.year == 2024), "sample_size"] = 40_000
    table = pandas.concat([table.head(1).assign(sample=2), table])
    findings = lithodes.check(lithodes.read_stock(EXAMPLE, data={"compositions": table})).findings
    found = [(one.series, one.year) for one in findings if one.code.startswith("sample_size")]
    assert found == [("pot", 2024)]
