"""The published survey fits in `../shared/reference`, and small stocks written for one test."""

import csv
from pathlib import Path

import pytest

import lithodes
from lithodes.files.table import table_text
from lithodes.stocks.stock_folder import settings_text

REFERENCE = Path(__file__).parents[3] / "shared" / "reference"

needs_reference = pytest.mark.skipif(
    not (REFERENCE / "pigkc").is_dir(), reason="the fits in ../shared/reference are not here"
)

# The input of the Pribilof document's preferred run, 2020e.
PRIBILOF_SERIES = [
    {"year": year, "biomass_t": biomass, "cv": cv}
    for year, biomass, cv in zip(
        (2002, 2004, 2008, 2010, 2012, 2016),
        (313.76, 476.18, 551.26, 651.71, 367.75, 741.08),
        (0.27, 0.38, 0.31, 0.26, 0.34, 0.32),
        strict=True,
    )
]


def reference_rows(path, **matching):
    with (REFERENCE / path).open() as file:
        return [row for row in csv.DictReader(file) if matching.items() <= row.items()]


def column(rows, name):
    return [float(row[name]) for row in rows]


def write_table(path, rows):
    path.write_text(table_text(rows))
    return path


def assess_folder(folder, settings, **tables):
    """Write a stock folder, and assess it."""
    (folder / "stock.toml").write_text(settings_text(settings))
    for name, rows in tables.items():
        write_table(folder / f"{name}.csv", rows)
    return lithodes.assess(folder)


def steps(result):
    return {step.name: step.value for step in result.advice.steps}
