"""Appendix A of the Aleutian Islands Golden King Crab SAFE of May 2023, written out with NumPy."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from tests.support.gmacs import SHARED, expected, needs_shared
from tests.support.models import model_of
from tests.support.stocks import evaluate

import lithodes
from lithodes.engine import predictions
from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, SizeRow, TagRow
from lithodes_plugins.control_rules import Tier3

M, TO_FISHERY, TO_MATING, YEAR = 0.22, 0.47, 0.6274, 2010
LENGTHS = np.arange(103.0, 184, 5)


@pytest.fixture(scope="module")
def model():
    return Model(lithodes.read_stock("aigkc-east"))


def logistic(size_50, width):
    """A.9, whose difference between the sizes at 95% and 50% is our width times ln 19."""
    return 1 / (1 + np.exp(-(LENGTHS - size_50) / width))


def transition():
    """A.6 to A.8."""
    grown = LENGTHS + 25.289 - 0.09054 * LENGTHS
    molts = 1 / (1 + np.exp((LENGTHS - 141.46) / (0.0898 * 141.46)))
    matrix = np.zeros((17, 17))
    for at in range(17):
        below = stats.norm.cdf(LENGTHS[at:-1] + 2.5, grown[at], 3.681)
        matrix[at, at:] = molts[at] * np.diff([0, *below, 1])
    return matrix + np.diag(1 - molts)


def recruits():
    """A.10."""
    shares = np.diff(stats.gamma.cdf(np.arange(100.5, 126, 5), 110 / 1.616, scale=1.616))
    return np.exp(7.791) * np.pad(shares / shares.sum(), (0, 12))


def numbers_in(model, year):
    (numbers,) = model.history.numbers(year, "before_fishery").values()
    return evaluate(model, numbers)


def test_one_year_by_hand(model):
    numbers, weights = numbers_in(model, YEAR), [row.weight for row in model.stock.rows(SizeRow)]
    f, f_trawl = np.exp(-1.005), np.exp(-8.431)
    caught, kept = logistic(136.59, 8.216), logistic(136.46, 2.197)
    z = f * caught * kept + 0.2 * f * caught * (1 - kept) + 0.65 * f_trawl  # A.3
    present = numbers * np.exp(-TO_FISHERY * M)
    exposed = present * (1 - np.exp(-z)) / z
    total, retained = f * caught * exposed, f * caught * kept * exposed  # A.2a and b
    dead = retained + 0.2 * (total - retained) + 0.65 * f_trawl * exposed  # A.2c and d
    left = numbers * np.exp(-M) - dead * np.exp((TO_FISHERY - 1) * M)
    assert numbers_in(model, YEAR + 1) == pytest.approx(left @ transition() + recruits())  # A.1
    for series, crab in (("retained", retained), ("total", total)):
        rows, predicted = model.catches[series]
        position = [row.year for row in rows].index(YEAR)
        assert evaluate(model, predicted)[position] == pytest.approx(crab @ weights)
    (row,) = (row for row in model.stock.rows(IndexRow) if row.year == YEAR)
    index = 0.0004471 * (caught * kept) @ (numbers - 0.5 * dead) * np.exp(-TO_FISHERY * M)  # A.13
    assert evaluate(model, predictions.index(model.history, row)) == pytest.approx(index)
    at_fishery = model_of("aigkc-east", {"calendar": {"index_takes_catch_from": "fishery"}})
    index = 0.0004471 * (caught * kept) @ (present - 0.5 * dead)
    assert evaluate(at_fishery, predictions.index(at_fishery.history, row)) == pytest.approx(index)
    mating = numbers * np.exp(-TO_MATING * M) - dead * np.exp((TO_FISHERY - TO_MATING) * M)
    mmb = (mating * weights)[LENGTHS >= 116].sum()  # A.27
    assert evaluate(model, model.history.mmb(YEAR)) == pytest.approx(mmb)
    # The same fishery is after mating if crab mate a tenth of the way through the year.
    early = model_of("aigkc-east", {"calendar": {"mating_at": 0.1}})
    mating = numbers * np.exp(-0.1 * M) - dead * np.exp((TO_FISHERY - 0.1) * M)
    mmb = (mating * weights)[LENGTHS >= 116].sum()
    assert evaluate(early, early.history.mmb(YEAR)) == pytest.approx(mmb)


def test_1960_is_the_unfished_equilibrium(model):
    """A.5."""
    steady = np.linalg.solve(np.eye(17) - np.exp(-M) * transition().T, recruits())
    assert numbers_in(model, 1960) == pytest.approx(steady)


def test_every_crab_survives_or_dies_of_one_cause(model):
    for year in (1970, 1983, 2000, 2022):
        season = model.history.season(year, "fishery")
        (group,) = season.numbers
        fished = sum(
            evaluate(model, season.exposed(group) * one.f["male"] * one.gear["male"].killed).sum()
            for one in season.fishing.values()
        )
        present, opening = (
            evaluate(model, season.numbers[group]).sum(),
            numbers_in(model, year).sum(),
        )
        survivors = (present - fished) * np.exp(-M) * opening / present
        assert numbers_in(model, year + 1).sum() == pytest.approx(survivors + np.exp(7.791))


def nudged(row):
    if isinstance(row, CompositionRow):
        return row.model_copy(update={"by_size": row.by_size[::-1]})
    field = "count" if isinstance(row, TagRow) else "observed"
    return row.model_copy(update={field: 1.5 * (getattr(row, field) or 1)})


@pytest.mark.parametrize("name", ["aigkc-east", "aigkc-east-22.1g"])
def test_every_data_set_moves_the_objective(name):
    stock = lithodes.read_stock(name)

    def objective(stock):
        model = Model(stock)
        return model.objective(model.space.start)[0]

    before = objective(stock)
    for table in (
        (CatchRow, IndexRow, CompositionRow, TagRow) if name == "aigkc-east" else [IndexRow]
    ):
        rows = stock.rows(table)
        for series in {getattr(row, "series", None) for row in rows}:
            changed = [
                nudged(row) if getattr(row, "series", None) == series else row for row in rows
            ]
            other = replace(stock, tables={**stock.tables, table.table: tuple(changed)})
            assert abs(objective(other) - before) > 0.01, (table.table, series)


def test_known_parameters_are_recovered():
    """The truth is the western fit, and the search starts from the eastern estimates."""
    west = lithodes.read_stock("aigkc-west")
    truth, model = lithodes.assess(west), Model(west)
    x = np.array([one.value for one in truth.parameters])
    x[model.space.is_log] = np.log(x[model.space.is_log])
    simulator = Simulator(model, x, np.random.default_rng(7))
    drawn = simulator.stock()
    tables = {**drawn.tables, "compositions": tuple(simulator.compositions(20))}
    found = lithodes.assess(replace(lithodes.read_stock("aigkc-east"), tables=tables))
    assert found.converged
    true = {one.name: one.value for one in truth.parameters}
    checked = [one for one in found.parameters if "deviations" not in one.name and one.se]
    assert len(checked) > 15
    for one in checked:
        assert abs(one.value - true[one.name]) < 3 * one.se, one.name
    assert abs(found.mmb[-1].value - truth.mmb[-1].value) < 2 * found.mmb[-1].se


def convert_real_tables(folder):
    """The data of GMACS's eastern model of 2023, under this stock's names."""
    theirs = lithodes.read_stock(SHARED / "eag-2023")
    indices = {"1": "observer_early", "2": "observer_late", "3": "fish_tickets"}
    catches = {"retained": "retained", "total": "total", "discarded": "groundfish"}
    breaks = theirs.settings.sizes.breaks
    tables = {
        "catch": [
            {"series": catches[row.component]}
            | row.model_dump(include={"year", "measure", "observed", "cv"})
            for row in theirs.rows(CatchRow)
        ],
        "indices": [
            {"series": indices[row.series[-1]]} | row.model_dump(include={"year", "observed", "cv"})
            for row in theirs.rows(IndexRow)
        ],
        "compositions": [
            {"series": row.component, "year": row.year, "sample_size": row.sample_size}
            | dict(zip(breaks, row.by_size, strict=False))
            for row in theirs.rows(CompositionRow)
        ],
        "tags": [
            row.model_dump(exclude={"place"}) | {"fleet": "pot"} for row in theirs.rows(TagRow)
        ],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(rows)


@needs_shared
def test_on_the_real_data_it_is_close_to_gmacs_and_the_document(tmp_path):
    convert_real_tables(tmp_path)
    result = lithodes.assess(lithodes.read_stock("aigkc-east", data=tmp_path))
    assert result.converged
    assert not result.simulated
    found, theirs = (
        (result.mmb[-1].value, result.advice.b_msy, result.advice.ofl),
        expected("eag-2023"),
    )
    gmacs = (theirs["mmb"][-1]["value"], theirs["advice"]["b_msy"], theirs["advice"]["ofl"])
    assert found == pytest.approx(gmacs, rel=0.1)
    assert found == pytest.approx((9055, 6682, 2939), rel=0.1)


@pytest.mark.parametrize(
    ("b35", "mmb", "f35", "tier", "f_ofl"),
    [
        (6.66545, 7.48711, 0.59, "a", 0.59),
        (6.68206, 7.49393, 0.59, "a", 0.59),
        (6.69082, 7.48936, 0.58, "a", 0.58),
        (6.61224, 6.78185, 0.58, "a", 0.58),
        (6.63743, 6.71808, 0.58, "a", 0.58),
        (4.95983, 4.53168, 0.55, "b", 0.4972),
        (4.98184, 4.57482, 0.55, "b", 0.4957),
        (4.98048, 4.44438, 0.54, "b", 0.4732),
    ],
)
def test_the_ofl_tables_follow_the_rule(b35, mmb, f35, tier, f_ofl):
    """F35% is printed to two decimals."""
    level = Tier3().level(mmb / b35)
    assert level == tier
    assert f_ofl / Tier3().share_of_f_msy(level, mmb / b35) == pytest.approx(f35, abs=0.005)


@pytest.mark.parametrize(
    ("name", "published"), [("aigkc-east", (6682, 7494, 2939)), ("aigkc-west", (4982, 4575, 1243))]
)
def test_the_bundled_stocks_are_near_the_published_advice(name, published):
    advice = lithodes.assess(name).advice
    assert (advice.b_msy, advice.mmb, advice.ofl) == pytest.approx(published, rel=0.1)
