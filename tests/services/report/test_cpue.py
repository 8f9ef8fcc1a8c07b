"""A GAM's report shows its smooths, and no vessel."""

import pytest
from tests.support.cpue import grounds, table

import lithodes
from lithodes_services.report.confidential import Confidential


@pytest.fixture(scope="module")
def result():
    data = grounds()
    data["permit"] = [
        "Aurora" if kg == 0 and n % 9 == 0 else "P" for n, kg in enumerate(data["kg"])
    ]
    terms = "permit, s(soak), s(x, y, k = 12), s(vessel, bs = 're')"
    return lithodes.standardize(table(data), count="kg", family="delta_gamma", force=terms)


def test_each_smooth_of_each_part_is_drawn_and_no_vessel_is_named(undrawn, result):
    report = undrawn(result, confidential_years={2010})
    curves = report.canvases["cpue-smooths"].axes
    assert [axes.get_ylabel() for axes in curves] == ["Effect on log odds", "Effect on log CPUE"]
    assert curves[0].lines[-1].get_ydata().tolist() == [
        one.value for one in result.smooths[0].effects
    ]
    assert len(report.files("*cpue-surface.png")) == 2
    assert report.canvases["cpue-parts"].axes[0].lines[0].get_xdata()[0] == 2011


def test_no_level_is_named_though_the_result_has_them(undrawn, result):
    assert "permit Aurora" in " ".join(result.warnings)
    assert "V3" in result.table("random_effects").cells("level")
    report = undrawn(result)
    everything = report.text + "".join(path.read_text() for path in report.files("*.csv"))
    assert "levels_without_catch" in everything
    assert "SD of levels" in everything
    assert not any(name in everything for name in ("Aurora", "V3"))


def test_where_every_year_is_confidential_the_grounds_are_not_drawn(undrawn, result):
    report = undrawn(result, confidential_years=range(2010, 2015))
    assert not {"cpue-smooths", "cpue-surface", "cpue-parts"} & report.canvases.keys()


def test_a_stock_fed_from_the_records_names_no_level_either(result):
    said = " ".join(Confidential().remarks(one.about("indices.pots") for one in result.findings))
    assert "levels_without_catch" in said
    assert "Aurora" not in said
