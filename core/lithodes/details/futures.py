"""A fitted stock projected under a few constant values of F."""

from lithodes.assessed import Assessed
from lithodes.length_based import FittedStock
from lithodes.management.tac import advice_of
from lithodes.projection.settings import MAX_F, ProjectionSettings
from lithodes.projection.summary import Projection, project_stock

_SHARES = (0.0, 0.5, 1.0)
_SAME_FOR_EACH = {"recruitment": "resample", "years": 10, "paths": 300, "draws": 0, "seed": 0}


def projections_by_f(fitted: FittedStock) -> dict[float, Projection]:
    """Up to F_MSY, or the most that a projection takes. They differ by F alone."""
    assessed = Assessed(fitted.model.stock, fitted.result, fitted)
    highest = min(advice_of(assessed).f_msy or 0.0, MAX_F)
    return {
        f: project_stock(
            assessed, ProjectionSettings.model_validate({"policy": "f", "f": f, **_SAME_FOR_EACH})
        )
        for f in (share * highest for share in _SHARES)
    }
