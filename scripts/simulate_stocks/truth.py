"""Finds a stock's parameters as its document estimated them, to simulate data from."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from lithodes.assessment import sources
from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.files.table import Record, read_table, table_text
from lithodes.fitting.optimizer import minimize_holding
from lithodes.kinds.validation import Row
from lithodes.maths import Array
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.scenarios import overridden

_PUBLISHED = "published_mmb"
_CV_OF_PUBLISHED = 0.01


def published_estimates(stock: str) -> list[dict[str, float]]:
    """The yearly estimates that a stock's folder quotes from its document."""
    name = "published_estimates.csv"
    records = read_table(sources.bundled_folder(stock).content(name), name)
    return [{column: float(cell) for column, cell in record.cells.items()} for record in records]


def simulator_at_published(
    stock: str,
    mmb: Mapping[int, float],
    known: Mapping[str, float],
    is_unknown: Callable[[str], bool],
    seed: int,
    changes: Mapping[str, Any] | None = None,
) -> tuple[LengthBasedStock, Simulator]:
    model, truth = model_at_published(stock, mmb, known, is_unknown, changes=changes)
    return model.stock, Simulator(model, truth, np.random.default_rng(seed))


def model_at_published(
    stock: str,
    mmb: Mapping[int, float],
    known: Mapping[str, float],
    is_unknown: Callable[[str], bool],
    real_indices: Collection[str] = (),
    changes: Mapping[str, Any] | None = None,
) -> tuple[Model, Array]:
    """Parameters stay at their starts, which are the published estimates, or at `known` values.

    Documents leave out some, such as yearly F. Those are fitted to the published catches, to
    any MMB that is given, and to the `real_indices`.
    """
    draft = sources.read_draft(sources.bundled_folder(stock))
    draft = overridden(draft, dict(changes or {}), draft.place)
    guided = Model(cast(LengthBasedStock, _guided_by_mmb(draft, mmb, real_indices).validated()))
    space = guided.space
    start = np.array(
        [known.get(name, one) for name, one in zip(space.names, space.start, strict=True)]
    )
    held = np.array([name in known or not is_unknown(name) for name in space.names])
    truth, _ = minimize_holding(guided.objective, start, held, space.lower, space.upper)
    return Model(cast(LengthBasedStock, draft.validated())), truth


def _guided_by_mmb(draft: Draft, mmb: Mapping[int, float], real_indices: Collection[str]) -> Draft:
    """The stock with the published MMB as an index, in place of its indices, sizes and tags."""
    settings = draft.settings
    index = {
        "fleet": _PUBLISHED,
        "season": settings["calendar"]["mmb_before"],
        "sex": "male",
        "maturity": "mature",
        "measure": "biomass",
        "cv": _CV_OF_PUBLISHED,
        "catchability": 1.0,
    }
    off = {"weight": 0.0}
    indices = {name: off for name in settings.get("indices", ()) if name not in real_indices}
    changes = {
        "fleets": {_PUBLISHED: {"selectivity": "flat"}},
        "indices": {**indices, _PUBLISHED: index} if mmb else indices,
        "compositions": dict.fromkeys(settings.get("compositions", ()), off),
        "tags": off,
    }
    rows = [
        Record({"series": _PUBLISHED, "year": year, "observed": value}, draft.place)
        for year, value in mmb.items()
    ]
    tables = {**draft.tables, "indices": [*draft.tables.get("indices", ()), *rows]}
    return replace(overridden(draft, changes, draft.place), tables=tables)


def as_text(stock: LengthBasedStock, rows: Sequence[Row], columns: Sequence[str]) -> str:
    """Rows as a table. `by_size` becomes a column for each size class."""

    def cells(row: Row) -> dict[str, Any]:
        found = {column: getattr(row, column) for column in columns}
        by_size = zip(stock.settings.sizes.breaks, found.pop("by_size", ()), strict=False)
        rounded = {
            name: float(f"{one:.5g}") if isinstance(one, float) else one
            for name, one in found.items()
        }
        return rounded | {f"{size:g}": value for size, value in by_size}

    return table_text([cells(row) for row in rows])
