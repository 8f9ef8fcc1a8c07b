"""Which changes a bridge makes, and which it must make together. Nothing is fitted."""

import pytest
from tests.support.bridges import NEXT_YEAR, YEAR, added, copy_of, setting

import lithodes
from lithodes.diagnostics.bridge.names import named_as
from lithodes.diagnostics.bridge.route import route
from lithodes.engine.model import Model

SIZE_50 = "size_50 = { start = 125, bounds = [90, 150] }"
TRAWL = (
    added(
        "stock.toml",
        '[fleets.trawl]\nselectivity = "flat"\nfishing.log_mean_f = { start = -6 }',
        '[catch.bycatch]\nfleet = "trawl"\nseason = "fishery"\ncomponent = "discarded"',
        'measure = "biomass"\ncv = 0.2',
        '[[penalties]]\ntype = "squared_mean"\non = "fleets.trawl.f_deviations"\nweight = 1',
    ),
    added("catch.csv", "bycatch,2023,5", "bycatch,2024,6"),
)
SPLIT = (
    ("indices.csv", r"^survey,(202)", r"late,\1"),
    added(
        "stock.toml",
        '[indices.late]\nfleet = "survey"\nseason = "fishery"\nmeasure = "biomass"\ncv = 0.1',
        "catchability = { start = 1 }",
    ),
)
MERGED = "Regrouped indices.late, survey"
RENAMED = (
    ("stock.toml", r"\bpot\b", "longline"),
    ("stock.toml", r"\bfishery\b", "autumn"),
    setting("indices.survey", "indices.trawl"),
    ("compositions.csv", "^pot", "longline"),
    ("indices.csv", "^survey", "trawl"),
)
OTHER_CLASSES = (
    setting("[90, 105, 120,", "[90, 100, 120,"),
    ("compositions.csv", ",105,120", ",100,120"),
    ("sizes.csv", "^105", "100"),
)
LATER_START = (
    setting("[2005, 2024]", "[2008, 2024]"),
    *(
        (f"{table}.csv", r"^\w+,200[567],.*\n", "")
        for table in ("catch", "indices", "compositions")
    ),
)
TWO_YEARS = (
    setting("2005, 2024]", "2005, 2026]"),
    added("catch.csv", "landed,2025,700", "landed,2026,650"),
)


def blocks(*years):
    each = ", ".join(f"{{ years = {list(one)}, start = 125 }}" for one in years)
    return setting(SIZE_50, f"size_50 = {{ start = 125, blocks = [{each}] }}")


@pytest.fixture
def legs(tmp_path):
    def between(old, new):
        was, now = (
            lithodes.read_stock(copy_of(tmp_path / name, *edits))
            for name, edits in (("old", old), ("new", new))
        )
        found, _ = route(named_as(was, now)[0], now)
        for one in found:
            one.stock.settings.check(one.stock)
            Model(one.stock)
        return found

    return between


@pytest.mark.parametrize(
    ("old", "new", "titles"),
    [
        ((), RENAMED, []),
        ((), (*YEAR, *RENAMED), ["Add 2025"]),
        ((), TWO_YEARS, ["Add 2025 to 2026"]),
        ((), (*YEAR, *TRAWL), ["Add 2025", "New fleet trawl"]),
        (TRAWL, YEAR, ["Without the fleet trawl", "Add 2025"]),
        ((), SPLIT, ["Regrouped indices.survey, late"]),
        (SPLIT, [setting("catchability = 1.0", "catchability = 0.9")], [MERGED]),
        ((), (*YEAR, *OTHER_CLASSES), ["Size classes", "Add 2025"]),
        ((), LATER_START, ["First year, with Advice"]),
        ((), [setting("cv = 0.1", "cv = 0.2")], ["Weights of the data"]),
        ((), [setting("log_sd = -0.9", "log_sd = -0.90001")], ["Rounding"]),
        ((), [setting("rate = 0.2", "rate = { start = 0.2, fixed = true }")], []),
        ((), [setting("start = 125,", "start = 125, fixed = true,")], ["Selectivity"]),
        ([blocks((2015, 2024))], (*YEAR, blocks((2015, 2025))), ["Add 2025"]),
        (
            [blocks((2015, 2024))],
            (*YEAR, blocks((2015, 2019), (2020, 2025))),
            ["Add 2025", "Selectivity"],
        ),
    ],
)
def test_the_steps(legs, old, new, titles):
    assert [one.title for one in legs(old, new)] == titles


def test_the_added_year_has_its_catch_and_runs_on_a_block_that_is_later_split(legs):
    year = legs([blocks((2015, 2024))], (*NEXT_YEAR, blocks((2015, 2019), (2020, 2025))))[0].stock
    assert [one.years for one in year.settings.fleets["pot"].selectivity.size_50.blocks] == [
        (2015, 2025)
    ]
    assert year.settings.advice.rule.b_msy_years == (2005, 2025)
    last = {name: year.tables[name][-1].year for name in ("catch", "indices", "compositions")}
    assert last == {"catch": 2025, "indices": 2024, "compositions": 2024}


def test_a_change_is_joined_with_what_it_needs_and_no_more(legs):
    shared = (
        setting("rate = 0.2", 'rate = { same_as = "parameters.m" }'),
        setting("log_sd = -0.9", "log_sd = -0.8"),
        added("stock.toml", "[parameters]\nm = { start = 0.2 }"),
    )
    titles = [one.title for one in legs((), shared)]
    assert titles == ["Natural mortality, with Shared parameters", "Recruitment"]
