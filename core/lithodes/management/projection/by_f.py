"""A fitted stock projected at its estimates, under a few constant values of F."""

from collections.abc import Iterator
from copy import copy

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.kinds import Assessed
from lithodes.management.projection.areas import Area
from lithodes.management.projection.harvest import fish_every_year
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.results import YEAR, Column, Table
from lithodes.results.tables import PER_YEAR

_SHARES_OF_F_MSY = (0.0, 0.5, 1.0)
_PATHS = 300
_ASKED = {
    "policy": "f",
    "recruitment": "resample",
    "years": 10,
    "paths": _PATHS,
    "draws": 0,
    "seed": 0,
}
_FIGURES = ("mmb", "mmb_q05", "mmb_q95", "retained")


def projections_by_f(fitted: FittedStock) -> Table:
    unit = fitted.result.biomass_unit
    return Table.of(
        "mmb_under_several_f",
        "The medians and 90% intervals of those projections.",
        _years(fitted),
        f=Column("F", PER_YEAR),
        year=YEAR,
        mmb=Column("MMB", unit),
        mmb_q05=Column("MMB, 5%", unit),
        mmb_q95=Column("MMB, 95%", unit),
        retained=Column("Retained", unit),
    )


def _years(fitted: FittedStock) -> Iterator[dict[str, float]]:
    """Every F meets the same resampled recruitments, and all share one graph."""
    stock, advice = fitted.model.stock, fitted.result.advice
    if not (stock.settings.advice and advice and advice.f_msy):
        return
    assessed = Assessed(stock, fitted.result, fitted)
    future = stock.settings.future_paths(assessed, _PATHS, 0, np.random.default_rng(0))
    for f in (share * advice.f_msy for share in _SHARES_OF_F_MSY):
        settings = ProjectionSettings.model_validate(_ASKED | {"f": f})
        area = Area(assessed, copy(future), settings, np.random.default_rng(0))
        fish_every_year(assessed, {(): area}, settings)
        paths = area.simulated()
        mmb = np.quantile(paths.mmb, [0.5, 0.05, 0.95], axis=1).tolist()
        retained = np.median(paths.retained, axis=1).tolist()
        for year, cells in enumerate(zip(*mmb, retained, strict=True), start=advice.year):
            yield {"f": f, "year": year, **dict(zip(_FIGURES, cells, strict=True))}
