from pathlib import Path

import pytest
from scripts.simulate_stocks.documents import simulated_tables
from tests.support.models import changed_stock

import lithodes
from lithodes.files.table import read_table
from lithodes.kinds.registry import STOCK, installed
from lithodes_plugins import stocks

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", installed().names(STOCK))
def test_each_stock_runs_and_says_whether_it_is_a_demonstration(name):
    stock = lithodes.read_stock(name)
    result = lithodes.assess(stock)
    assert result.converged
    assert 0 < result.advice.abc < result.advice.ofl
    is_simulated = any(one.settings.simulated for one in (stock, *stock.parts.values()))
    # Only Tier 5 needs so little that the published numbers are enough.
    assert is_simulated or result.advice.tier == "5"
    assert result.simulated == is_simulated
    assert ("demonstration, not advice" in "".join(result.warnings[:1])) == is_simulated


def test_the_first_releases_norton_sound_is_a_matter_of_settings():
    rule, two = {"b_msy_years": [1980, 2023]}, {"natural_mortality": "base"}
    advice = {"rule": rule, "abc": {"buffer": 0.25}, "two_seasons": two}
    changes = {"advice": advice, "management": {"outside_tac_catch": "at_f_ofl"}}
    tac = lithodes.tac(changed_stock("nsrkc", changes), search="none")
    assert (tac.ofl, tac.abc, tac.tac) == pytest.approx((902.8205, 677.1154, 582.5828))


def test_so_is_its_aleutian_stock(tmp_path):
    for area in ("east", "west"):
        (tmp_path / area).mkdir()
        timing = 'calendar.index_takes_catch_from = "fishery"'
        (tmp_path / area / "stock.toml").write_text(f'format = 1\nbase = "aigkc-{area}"\n{timing}')
    parts = 'parts = { east = "east", west = "west" }\nmanagement.cap_on = "each"'
    (tmp_path / "stock.toml").write_text(f'format = 1\nbase = "aigkc"\n{parts}')
    tac = lithodes.tac(tmp_path, search="none")
    assert (tac.ofl, tac.tac) == pytest.approx((4093.006, 2635.459))


def numbers(content):
    rows = [record.cells for record in read_table(content, "table")]
    return [[float(cell) for cell in row.values() if cell[0].isdigit()] for row in rows]


def test_the_simulated_tables_are_what_the_seeded_script_writes():
    tables = dict(simulated_tables())
    assert "aigkc-east/tags.csv" in tables
    for path, text in tables.items():
        kept = numbers((Path(stocks.__file__).parent / path).read_bytes())
        for written, row in zip(numbers(text.encode()), kept, strict=True):
            assert written == pytest.approx(row, rel=1e-3), path
