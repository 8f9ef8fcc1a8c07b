"""The page of every setting and input column."""

from lithodes.assessment.start_files import StartRow
from lithodes.kinds import AssessmentModel, Settings
from lithodes.kinds.docstrings import paragraphs_of
from lithodes.kinds.history import HISTORY_TABLES
from lithodes.kinds.parameters import Deviations, Number, Parameter, Varying
from lithodes.management.season import columns as season
from lithodes.management.season.settings import SeasonSettings
from lithodes.records.catch_at_size import columns as catch_at_size
from lithodes.records.catch_at_size.settings import CatchAtSizeSettings
from lithodes.records.cpue import columns as cpue
from lithodes.records.cpue.settings import (
    CatchRates,
    Depletion,
    SoakStandardization,
    Standardization,
)
from lithodes.records.discards import columns as discards
from lithodes.records.discards.settings import DiscardSettings
from lithodes.stocks.carried_starts import CARRIED_FILE, CarriedRow
from lithodes.stocks.settings_file import FileKeys
from lithodes.survey.spatial import columns as spatial
from lithodes.survey.spatial.settings import SpatialSettings
from lithodes_services.access.accounts import AccountsFile
from lithodes_services.notifications.settings import Notifications
from scripts.reference.built_in import built_in
from scripts.reference.markdown import anchor, text
from scripts.reference.sections import Page

NAME = "settings.md"
_FIRST_MODEL = "length_based"

_INTRODUCTION = """
This page gives every key of `stock.toml` and of the other files of settings, and every column of
the input tables. [Stock format](stock-format.md) shows how they fit together, and
[plugin types](plugin-types.md) has the options of each curve, likelihood and rule.

A heading such as `fleets.NAME` is the section `[fleets.pot]`, with a name of your choosing for
NAME. A key marked "needed" must be given whenever its section is. A key with no default may be left
out, and its meaning says what happens then. Words such as `male` are written in quotes. A span of
years includes both ends, and sizes are in mm. MMB is mature male biomass, M is natural mortality
and F is fishing mortality.

A table such as `catch.csv` may also be `.tsv` or `.xlsx`; [input files](input-files.md) says how it
is read. A column that is "needed" need not be in the file if its series gives it in `stock.toml`.
"""
_RAW_RECORDS = """
These are the `options` of [an entry of `raw`](plugin-types.md#raw_data), and the keywords of the
Python functions that are named below. [The commands](commands.md) have flags for most of them.
"""


def model_heading(name: str) -> str:
    return f"Stocks of type `{name}`"


def laid_out() -> Page:
    page = Page(NAME)
    models = sorted(built_in(AssessmentModel.kind), key=lambda one: one.name != _FIRST_MODEL)
    parts = [
        "Every stock",
        "Parameters",
        *(model_heading(one.name) for one in models),
        "Raw records",
        "A season in progress",
        "The service",
    ]
    page.heading(1, "Settings and input columns")
    page.say(_INTRODUCTION, "\n".join(f"- [{one}](#{anchor(one)})" for one in parts))
    _every_stock(page)
    _parameters(page)
    for model in models:
        page.heading(2, model_heading(model.name))
        page.say(*map(text, paragraphs_of(model)))
        page.keys(model, "", 3, model.name)
        for row in model.tables:
            page.rows(row, 3, f"`{row.table}.csv`", model.name)
    _raw_records(page)
    _season(page)
    _service(page)
    return page


def _every_stock(page: Page) -> None:
    page.place(AssessmentModel, page.heading(2, "Every stock"), is_shared=True)
    page.say("These keys stand at the top of `stock.toml`, before any section.")
    page.keys(FileKeys, "", 3)
    page.say("A stock of any type also takes these. A scenario has its base's.")
    page.keys(AssessmentModel, "", 3)
    for row in HISTORY_TABLES:
        page.rows(row, 3, f"`{row.table}.csv`")
    page.rows(StartRow, 3, "A table of starting values")
    page.rows(CarriedRow, 3, f"`{CARRIED_FILE}`")


def _parameters(page: Page) -> None:
    shapes: dict[type[Settings], str] = {
        Number: "A parameter",
        Varying: "Change over time",
        Deviations: "Yearly deviations",
    }
    about = {
        Number: [
            *paragraphs_of(Parameter),
            "Except as a block or a slope, it can also [change over time](#change-over-time).",
        ],
        Varying: ["A parameter, or a whole section of natural mortality, takes these keys too."],
        Deviations: paragraphs_of(Deviations),
    }
    page.heading(2, "Parameters")
    for shape, title in shapes.items():
        page.place(shape, title, is_shared=True)
    for shape, title in shapes.items():
        page.heading(3, title)
        page.say(*about[shape])
        page.keys(shape, "", 3)


def _raw_records(page: Page) -> None:
    page.heading(2, "Raw records")
    page.say(_RAW_RECORDS)
    page.place(CatchRates, page.heading(3, "Records of catch and effort"), is_shared=True)
    page.say("`lithodes.clean_cpue` takes all of these but `count` and `effort`.")
    page.keys(CatchRates, "", 3)
    for title, function, settings, tables in (
        ("A CPUE index", "standardize", Standardization, cpue.TABLES),
        ("A spatial index", "spatial_index", SpatialSettings, spatial.TABLES),
        ("Soak time", "standardize_soak", SoakStandardization, {}),
        ("Depletion", "estimate_depletion", Depletion, {}),
        ("Discards from observers", "estimate_discards", DiscardSettings, discards.TABLES),
        ("Catch at size", "estimate_catch_at_size", CatchAtSizeSettings, catch_at_size.TABLES),
    ):
        page.heading(3, title)
        page.say(f"The settings of `lithodes.{function}`.")
        page.keys(settings, "", 3, function)
        page.tables(tables, 3, function)


def _season(page: Page) -> None:
    page.heading(2, "A season in progress")
    page.say(
        "A season's folder has a `season.toml`, which begins with `format = 1` and may have "
        "`columns` as [a stock](#every-stock) does. Beside the two tables below, it may hold "
        "`catch`, `indices` and `compositions` with the stock's own rows for this season, which "
        "replace any estimate."
    )
    page.keys(SeasonSettings, "", 3)
    page.tables(season.TABLES, 3, "season")


def _service(page: Page) -> None:
    page.heading(2, "The service")
    for title, flag, settings in (
        ("The accounts file", "--accounts", AccountsFile),
        ("The notifications file", "--notify", Notifications),
    ):
        page.heading(3, title)
        page.say(f"`lithodes serve {flag}` names this file.")
        page.keys(settings, "", 3)


def page() -> str:
    return laid_out().markdown()
