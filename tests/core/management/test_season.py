from pathlib import Path

import pytest
from tests.support.gmacs import SHARED, needs_shared
from tests.support.stocks import SETTINGS, TABLES, small_draft

import lithodes
from lithodes import InputError
from lithodes.assessment.sources import read_draft
from lithodes.files.folder import DiskFolder, Folder
from lithodes.management.season.completion import complete_season
from lithodes.management.season.files import gathered_season
from lithodes.stocks.length_based.tables import CatchRow
from lithodes.stocks.stock_folder import write_folder

TONNES = 0.45359237e-3
LANDINGS = """date,pot_lifts,retained,retained_lb
2003-10-01,1000,20000,80000
2003-10-20,2000,30000,120000
2003-10-10,1000,10000,40000
"""
OBSERVER = (
    "pot_lifts,legal,legal_lb,sublegal,sublegal_lb\n60,1000,5000,500,1000\n40,600,3000,300,1000\n"
)
LANDED = SETTINGS["catch"]["landed"]
CHANGES = {
    "fleets": {"trawl": {"selectivity": "flat", "fishing": {"log_mean_f": -5.0}}},
    "catch": {
        "all": {**LANDED, "component": "total"},
        "thrown": {**LANDED, "component": "discarded", "measure": "numbers"},
        "bycatch": {**LANDED, "fleet": "trawl", "component": "discarded"},
    },
    "management": {
        "previous_ofl": {"2002": 1},
        "strategy": {"type": "st_matthew", "reference_years": [2000, 2002]},
    },
}
CATCH = [
    *TABLES["catch"],
    {"series": "all", "year": 2002, "observed": 450, "cv": 0.2},
    {"series": "thrown", "year": 2002, "observed": 120},
    {"series": "bycatch", "year": 2000, "observed": 12},
    {"series": "bycatch", "year": 2002, "observed": 15},
]


def so_far(folder, settings="year = 2003\ntac_lb = 600_000", **tables):
    folder.mkdir(parents=True)
    (folder / "season.toml").write_text(f"format = 1\n{settings}\n")
    for name, text in ({"landings": LANDINGS, "observer": OBSERVER} | tables).items():
        if text:
            (folder / f"{name}.csv").write_text(text)
    return folder


def completed(tmp_path, *settings, draft=None, **tables):
    folder = DiskFolder(so_far(tmp_path / "so-far", *settings, **tables))
    draft, (fishery,) = complete_season(draft or small_draft(CHANGES, catch=CATCH), folder)
    stock = draft.validated()
    rows = {row.series: row for row in stock.rows(CatchRow) if row.year == fishery.year}
    return stock, fishery, rows


def test_totals_by_hand(tmp_path):
    """4 lb each gives 150,000 crab; at 15 a pot, 10,000 lifts, of which observers saw 100."""
    stock, fishery, rows = completed(tmp_path)
    assert {name: row.observed for name, row in rows.items()} == pytest.approx(
        {"landed": 600_000 * TONNES, "all": 1_000_000 * TONNES, "thrown": 240 - 150, "bycatch": 9}
    )
    assert rows["all"].cv == 0.2
    steps = {step.name: step.value for step in fishery.steps}
    assert steps["Dead discards of males"] == pytest.approx(0.2 * 400_000)
    assert stock.settings.population.years == (2000, 2003)
    assert stock.settings.advice.rule.b_msy_years == (2000, 2003)
    assert stock.settings.management.strategy.reference_years == (2000, 2002)


def test_the_observers_mean_weight_changes_the_effort(tmp_path):
    _, _, rows = completed(tmp_path, 'year = 2003\ntac_lb = 600_000\nmean_weight = "observer"')
    assert rows["all"].observed == pytest.approx(8000 * 100 * TONNES)


def test_progress_by_hand(tmp_path):
    """160,000 lb in the last 14 days, so the other 360,000 take 31.5."""
    progress = completed(tmp_path)[1].progress
    assert (progress.landed_lb, progress.share_of_tac) == (240_000, 0.4)
    assert (progress.as_of, progress.finishing_date) == ("2003-10-20", "2003-11-21")
    assert not progress.warnings


@pytest.mark.parametrize(
    ("settings", "finish", "warning"),
    [
        ("tac_lb = 600_000\ncloses = 2003-11-01", "2003-11-21", "will not be taken"),
        ("tac_lb = 600_000\nas_of = 2003-12-01", None, "will not be taken"),
        ("tac_lb = 100_000", "2003-10-10", "over the TAC by 140,000 lb"),
    ],
)
def test_a_season_that_misses_its_tac_is_flagged(tmp_path, settings, finish, warning):
    _, fishery, rows = completed(tmp_path, f"year = 2003\n{settings}")
    assert fishery.progress.finishing_date == finish
    assert warning in fishery.progress.warnings[0]
    assert rows["landed"].observed >= 240_000 * TONNES * 0.999999


def test_the_last_years_rows_are_replaced_and_own_rows_win(tmp_path):
    stock, _, rows = completed(
        tmp_path,
        "year = 2002\ntac_lb = 600_000",
        landings=LANDINGS.replace("2003", "2002"),
        catch="series,observed\nbycatch,77\n",
    )
    assert len(stock.rows(CatchRow)) == len(CATCH)
    assert (rows["landed"].observed, rows["bycatch"].observed) == pytest.approx(
        (600_000 * TONNES, 77)
    )


@pytest.mark.parametrize(("given", "expected"), [(77, 77), (0, None)])
def test_an_own_row_wins_however_its_series_was_typed(tmp_path, given, expected):
    _, _, rows = completed(tmp_path, catch=f"series,observed\nBycatch,{given}\n")
    assert getattr(rows.get("bycatch"), "observed", None) == expected


def test_the_advice_is_that_of_the_stock_with_the_year_typed_in(tmp_path):
    write_folder(small_draft(CHANGES, catch=CATCH), tmp_path / "stock")
    folder = so_far(tmp_path / "so-far", "year = 2003\ntac_lb = 600_000\nofl_lb = 500_000")
    season = lithodes.unfinished_season(tmp_path / "stock", folder)
    new = [
        ("landed", 6e5 * TONNES, 0.05),
        ("all", 1e6 * TONNES, 0.2),
        ("thrown", 90, 0.05),
        ("bycatch", 9, 0.05),
    ]
    rows = [{"series": name, "year": 2003, "observed": value, "cv": cv} for name, value, cv in new]
    longer = {
        "population": {"years": [2000, 2003]},
        "advice": {"rule": {"b_msy_years": [2000, 2003]}},
    }
    typed = lithodes.tac(small_draft(CHANGES | longer, catch=CATCH + rows).validated())
    assert season.tac.year == 2004
    assert (season.tac.ofl, season.tac.tac) == pytest.approx((typed.ofl, typed.tac))
    assert season.assessment.determination.overfishing


@needs_shared
def test_a_gmacs_model_keeps_its_last_selectivity_and_seasons(tmp_path):
    draft = read_draft(DiskFolder(SHARED / "eag-2024"))
    landings = LANDINGS.replace("2003", "2024")
    stock, _, _ = completed(
        tmp_path, "year = 2024\ntac_lb = 3_760_000", draft=draft, landings=landings
    )
    settings = stock.settings
    assert settings.fleets["Directed_Fishery"].selectivity.size_50.blocks[-1].years == (2005, 2024)
    assert settings.recruitment.deviations.years[1] == 2024
    assert settings.advice.mortality_years == (2024, 2024)
    result = lithodes.assess(stock)
    assert result.converged
    # GMACS's next assessment, which also has that season's sizes and CPUE, gives 2,394 t.
    assert result.advice.ofl == pytest.approx(2394, rel=0.15)


def test_the_example_is_labelled_as_simulated():
    season = lithodes.unfinished_season("aigkc-east", Path(__file__).parents[3] / "examples/season")
    assert "series_stops" not in {one.code for one in (*season.findings, *season.tac.findings)}
    assert "simulated: catch, compositions" in season.tac.warnings[0]


def test_each_part_has_a_folder(tmp_path):
    for name in "ab":
        write_folder(small_draft(CHANGES, catch=CATCH), tmp_path / name)
    (tmp_path / "stock.toml").write_text(
        'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
        'parts = { a = "a", b = "b" }\n'
    )
    for name, tac in (("a", 600_000), ("b", 300_000)):
        so_far(tmp_path / "so-far" / name, f"year = 2003\ntac_lb = {tac}\nofl_lb = 1e6")
    season = lithodes.unfinished_season(tmp_path, tmp_path / "so-far")
    assert [one.progress.share_of_tac for one in season.fisheries] == [0.4, 0.8]
    assert season.assessment.determination.ofl == pytest.approx(2e6 * TONNES)


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        ("year = 2005", {}, "must be 2002 or 2003"),
        ("year = 2003\nfleet = 'trawl'", {}, "name one of the directed fleets"),
        ("year = 2003\nas_of = 2003-10-15", {}, "line 3, date: should not be after as_of"),
        ("year = 2003", {"landings": None}, "landings.csv: there is no such file"),
        ("year = 2003", {"landings": LANDINGS.replace("2003-10-01", "2001-10-01")}, "crab year"),
        ("year = 2003", {"observer": None}, "all needs an observer table"),
        ("year = 2003", {"observers": OBSERVER}, "is not one of this stock's tables"),
        ("year = 2003", {"observer": OBSERVER.replace("60,", "600,")}, "all no discards"),
        ("year = 2002", {}, "line 2, date: should be in the crab year 2002"),
        ("year = 2003", {"catch": "series,year,observed\nall,2001,5"}, "the season's, 2003"),
    ],
)
def test_bad_data_to_date_are_refused(tmp_path, settings, tables, message):
    with pytest.raises(InputError, match=message):
        completed(tmp_path, f"{settings}\ntac_lb = 600_000", **tables)


def test_a_stock_whose_catch_is_known_needs_no_observers(tmp_path):
    settings = "year = 2024\ntac_lb = 400_000\nfleet = 'summer_commercial'"
    folder = so_far(
        tmp_path / "so-far", settings, landings=LANDINGS.replace("2003", "2024"), observer=None
    )
    season = lithodes.unfinished_season("nsrkc", folder)
    assert (season.assessment.converged, season.tac.year) == (True, 2025)
    steps = {step.name: step for step in season.fisheries[0].steps}
    assert steps["summer_commercial"].value == pytest.approx(400_000 / 4 / 1000)
    assert "the share of summer_commercial alone" in " ".join(season.tac.warnings)


def test_a_series_that_missed_the_last_year_is_still_fed(tmp_path):
    gap = [row | {"year": 2001} if row["series"] == "all" else row for row in CATCH]
    assert "all" in completed(tmp_path, draft=small_draft(CHANGES, catch=gap))[2]


def test_an_observed_bycatch_is_kept(tmp_path):
    settings = 'year = "2002/03"\ntac_lb = 600_000\ncloses = "2003-04-30"'
    _, _, rows = completed(tmp_path, settings, landings=LANDINGS.replace("2003", "2002"))
    assert rows["bycatch"].observed == 15


def test_landings_in_kilograms_are_doubted(tmp_path):
    landings = "date,pot_lifts,retained,retained_lb\n2003-10-01,1000,20000,36000\n"
    stock, _, _ = completed(tmp_path, landings=landings)
    assert "weigh 1.8 lb" in stock.warnings[0]


def test_a_seasons_columns_can_be_named(tmp_path):
    settings = 'year = 2003\ntac_lb = 600_000\ncolumns.landings.retained = "No. of crab"'
    landings = LANDINGS.replace("retained,", "No. of crab,")
    _, _, rows = completed(tmp_path, settings, landings=landings)
    assert rows["thrown"].observed == pytest.approx(240 - 150)


def test_what_a_season_passes_over_is_said_here_and_on_a_server(tmp_path):
    landings = LANDINGS.replace("lb\n", "lb,deadloss\n").replace("80000\n", "80000,12\n")
    folder = so_far(tmp_path / "so-far", landings=landings)
    (folder / "pots.txt").write_text(OBSERVER)
    for files in (DiskFolder(folder), Folder(gathered_season(folder))):
        found = complete_season(small_draft(CHANGES, catch=CATCH), files)[0].findings
        said = {(one.code, one.table) for one in found}
        assert said >= {("rival_table", "observer"), ("unused_columns", "landings")}


@pytest.mark.parametrize("heading", ["vessel", "ticket", "Fish Ticket #", "Ticket No"])
def test_a_total_among_the_landings_is_refused(tmp_path, heading):
    landings = f"{heading},date,pot_lifts,retained,retained_lb\n"
    landings += "Ann,2003-10-01,10,200,800\nTOTAL,2003-10-01,10,200,800\n"
    with pytest.raises(InputError, match=r"line 3, \S+: a total"):
        completed(tmp_path, landings=landings)
