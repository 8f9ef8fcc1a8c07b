"""A fitted stock projected at its estimates, under a few constant values of F."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.kinds import Assessed
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.projection.simulation import Simulation

_SHARES_OF_F_MSY = (0.0, 0.5, 1.0)
_PATHS = 300
_ASKED = {
    "policy": "f",
    "f": 0,
    "recruitment": "resample",
    "years": 10,
    "paths": _PATHS,
    "draws": 0,
    "seed": 0,
}


@dataclass(frozen=True)
class FutureYear:
    year: int
    mmb: float
    """The median over the paths."""
    lower: float
    upper: float
    """With `lower`, holds the middle 90% of the paths."""
    retained: float


def projections_by_f(fitted: FittedStock) -> dict[float, tuple[FutureYear, ...]]:
    """Every F meets the same resampled recruitments, and all share one graph."""
    stock, advice = fitted.model.stock, fitted.result.advice
    if not (stock.settings.advice and advice and advice.f_msy):
        return {}
    assessed, found = Assessed(stock, fitted.result, fitted), {}
    future = stock.settings.future_paths(assessed, _PATHS, 0, np.random.default_rng(0))
    unfished = ProjectionSettings.model_validate(_ASKED)
    for f in (share * advice.f_msy for share in _SHARES_OF_F_MSY):
        settings = unfished.model_copy(update={"f": f})
        paths = Simulation(assessed, copy(future), settings, np.random.default_rng(0)).run()
        mmb = np.quantile(paths.mmb, [0.5, 0.05, 0.95], axis=1).tolist()
        years = range(advice.year, advice.year + settings.years)
        found[f] = tuple(map(FutureYear, years, *mmb, np.median(paths.retained, axis=1).tolist()))
    return found
