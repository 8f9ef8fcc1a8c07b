"""Edits of an imported eag-2025 that once gave a wrong OFL with no word of its cause."""

import shutil

import pandas
import pytest
from tests.support.gmacs import SHARED, needs_shared

import lithodes

pytestmark = needs_shared


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("eag") / "stock"
    lithodes.import_gmacs(SHARED / "eag-2025", folder)
    return folder


def last(rows, word):
    """The row of 2024 in the series whose name holds this word."""
    return (rows.year == 2024) & rows.series.str.contains(word)


def scaled(word, factor):
    return lambda rows: rows.assign(
        observed=rows.observed.mask(last(rows, word), lambda o: o * factor)
    )


def marked_numbers(rows):
    return rows.assign(measure=rows.measure.mask(last(rows, "retained"), "numbers"))


def swapped(rows):
    both = last(rows, "retained|total")
    rows.loc[both, "observed"] = rows.observed[both].to_numpy()[::-1]
    return rows


def cvs_in_percent(rows):
    is_current = rows.series == rows.series[rows.year == 2024].item()
    return rows.assign(cv=rows.cv.mask(is_current, 100 * rows.cv))


def under_an_old_series(rows):
    return rows.assign(
        series=rows.series.mask(rows.year == 2024, rows.series[rows.year == 1985].item())
    )


def shifted_up(rows):
    sizes = [name for name in rows if name[0].isdigit()]
    moved = rows[sizes].shift(axis=1, fill_value=0.0)
    moved[sizes[-1]] += rows[sizes[-1]]
    return rows.assign(**moved)


def headers_swapped(rows):
    return rows.rename(columns={"mature": "legal", "legal": "mature"})


@pytest.mark.parametrize(
    ("table", "edit", "severity", "code", "year"),
    [
        ("catch", scaled("retained", 0.0022046), "serious", "catches_disagree", 2024),
        ("catch", scaled("retained", 0.1), "serious", "catches_disagree", 2024),
        ("catch", scaled("retained", 2.2046), "doubt", "retained_above_total", 2024),
        ("catch", scaled("retained|total", 2.2046), "doubt", "far_from_series", 2024),
        ("catch", scaled("Bycatch", 1000), "serious", "far_from_series", 2024),
        ("catch", marked_numbers, "doubt", "row_unlike_series", 2024),
        ("catch", swapped, "doubt", "retained_above_total", 2024),
        ("indices", scaled("", 38.5 / 1.09), "serious", "far_from_series", 2024),
        ("indices", cvs_in_percent, "serious", "cv_like_percentage", None),
        ("indices", under_an_old_series, "doubt", "series_resumes", 2024),
        ("compositions", shifted_up, "doubt", "sizes_shifted", None),
        ("sizes", headers_swapped, "serious", "legal_above_mature", None),
    ],
)
def test_a_slip_in_a_table_is_placed(imported, table, edit, severity, code, year):
    rows = edit(pandas.read_csv(imported / f"{table}.csv"))
    findings = lithodes.check(lithodes.read_stock(imported, data={table: rows})).findings
    assert (severity, code, table, year) in [
        (o.severity, o.code, o.table, o.year) for o in findings
    ]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("years = [2005, 2024]", "years = [2005, 2023]", "period_ends_short", "selectivity"),
        (
            "deviations = { years = [1960, 2024]",
            "deviations = { years = [1960, 2018]",
            "period_ends_short",
            "recruitment",
        ),
        ("buffer = 0.25", "buffer = 0.75", "buffer_like_multiplier", "advice.abc"),
    ],
)
def test_a_slip_in_the_settings_is_named(imported, tmp_path, old, new, code, words):
    settings = shutil.copytree(imported, tmp_path / "stock") / "stock.toml"
    settings.write_text(settings.read_text().replace(old, new))
    (finding,) = lithodes.check(settings.parent).findings
    assert finding.code == code
    assert words in finding.message


def test_growth_without_its_tags_is_named(imported, tmp_path):
    (shutil.copytree(imported, tmp_path / "stock") / "tags.csv").unlink()
    (finding,) = lithodes.check(tmp_path / "stock").findings
    assert (finding.code, finding.table) == ("curve_without_data", "tags")


def test_the_stock_as_imported_has_no_finding(imported):
    assert lithodes.check(imported).findings == ()
