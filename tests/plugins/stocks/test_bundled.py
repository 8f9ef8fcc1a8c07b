from pathlib import Path

import pytest
from scripts.simulate_stocks.documents import simulated_tables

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
