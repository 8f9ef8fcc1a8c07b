"""How a table is printed: its words, its order and its width."""

import pytest
from tests.support.browser import chromium, resize

from lithodes.results import YEAR, Column, Table
from lithodes_services.report.cells import exhibit_file
from lithodes_services.report.drawers import Drawers
from lithodes_services.report.grid import blocks_of, by_series
from lithodes_services.report.labels import in_words
from lithodes_services.report.parts import MASKED, Chapter, Exhibit, Headline, Headlines, Page
from lithodes_services.report.rendering import Rendering

YEARS = range(1990, 2025)


def yearly(labels, cell, years=YEARS, **how):
    rows = ({"year": year} | dict.fromkeys(labels, cell) for year in years)
    columns = {label: Column(label) for label in labels}
    return Exhibit(Table.of("t", "A table.", rows, year=YEAR, **columns), **how)


FLEETS = [f"Bairdi_Fishery_{at}, female{se}" for at in range(18) for se in ("", ", SE")]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Pot_Fishery, male (per year)", "Pot Fishery, male (per year)"),
        (
            "fleets.NMFS.selectivity.size_50[1982-2024]",
            "NMFS, selectivity, size at 50% [1982-2024]",
        ),
        ("squared_mean on fleets.pot.f_deviations", "squared mean on pot, F deviations"),
        ("indices.NMFS_Trawl", "index, NMFS Trawl"),
        ("Control rule: b_msy_years", "Control rule: B_MSY years"),
        *((one, one) for one in ("22.1e2", "m24.0c", "catch.csv", "my_data/a_b.dat", "B_MSY")),
        *((one, one) for one in ("management.previous_ofl", "the label 'thousand_lb'", "_")),
    ],
)
def test_names_are_in_words_but_files_and_settings_are_as_typed(name, words):
    assert in_words(name) == words


def test_a_wide_table_goes_on_with_its_years_and_loses_no_column():
    blocks = blocks_of(yearly(FLEETS, 0.001234), 100)
    assert {block[0].heading for block in blocks} == {"Year"}
    assert [one.heading for block in blocks for one in block[1:]] == list(map(in_words, FLEETS))
    assert all(block[-1].heading.endswith("SE") for block in blocks)


def test_a_small_number_among_large_ones_keeps_two_digits():
    rows = [{"total": one} for one in (4187.2, 3908.4, 977.1, 49.3, 36.4, 1.6, 0.21, 0.0)]
    ((column,),) = blocks_of(Exhibit(Table.of("t", "A table.", rows, total=Column("Total"))), 100)
    assert column.cells == ["4,187", "3,908", "977", "49", "36", "1.6", "0.21", "0"]


def test_recent_years_come_first_in_print_and_last_in_the_file():
    exhibit = yearly(["catch"], 1.0, [*YEARS, "Mean"], by_season=True)
    ((seasons, _),) = blocks_of(exhibit, 100)
    assert [seasons.cells[at] for at in (0, 25, -2, -1)] == [
        "2024/25",
        "1999/00",
        "1990/91",
        "Mean",
    ]
    assert exhibit_file(exhibit).splitlines()[:2] == [b"Year,catch", b"1990,1"]
    assert blocks_of(yearly(["mmb"], 1.0, looks_ahead=True), 100)[0][0].cells[0] == "1990"


def test_each_series_keeps_its_own_rows():
    rows = [{"series": name, "year": year, "v": f"{name}{year}"} for name in "ba" for year in YEARS]
    exhibit = Exhibit(Table.of("", "", rows, series=Column("S"), year=YEAR, v=Column("V")))
    assert blocks_of(exhibit, 100)[0][2].cells[::35] == ["b2024", "a2024"]
    firsts = {name: one.table.rows[0]["v"] for name, one in by_series(exhibit).items()}
    assert firsts == {"S: b": "b2024", "S: a": "a2024"}


@pytest.mark.slow
def test_nothing_is_cut_off_on_paper_and_a_phone_shows_the_ofl(tmp_path):
    labels = [f"{one} (million lb)" for one in ("MSST", "MMB", "TAC", "OFL", "ABC")]
    status = yearly(labels, 123.4, range(2020, 2026), by_season=True).table
    for name in ("Retained catch (million lb)", "Total catch (million lb)"):
        status = status.with_column(name, Column(name), MASKED)
    items = [
        Headlines([Headline("OFL for 2025/26", "5,511 t")]),
        Exhibit(status, by_season=True),
        yearly(FLEETS, 1.234e-5),
        yearly(list("abcdefghijklmnopq"), 123456789.0),
        yearly(list("abcdefgh"), "W" * 90),
    ]
    chapters = [Chapter(f"Chapter number {at}", items[at and -1 :]) for at in range(30)]
    with Drawers(1) as drawers:
        html = Rendering("files", drawers).html(Page("Crab", "", False, chapters))
    (tmp_path / "page.html").write_bytes(html)
    edge = "return [...document.querySelectorAll('{}')].map(e => e.getBoundingClientRect().{})"
    with chromium() as browser:
        browser.get((tmp_path / "page.html").as_uri())
        resize(browser, 390, 664)
        assert browser.execute_script(edge.format(".value", "bottom"))[0] < 300
        assert browser.execute_script(edge.format("table", "right"))[0] <= 390
        # A4, within its margins.
        resize(browser, 688, 1000)
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
        assert max(browser.execute_script(edge.format("table", "right"))) <= 688
