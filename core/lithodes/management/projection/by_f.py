"""A fitted stock projected at its estimates, under a few constant values of F."""

from dataclasses import dataclass

import casadi as ca
import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.kinds.settings import each_year
from lithodes.management.projection.dynamics import Dynamics, Paths

_SHARES_OF_F_MSY = (0.0, 0.5, 1.0)
_PATHS, _YEARS = 300, 10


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
    history = fitted.model.history
    rules, advice = history.settings.advice, fitted.result.advice
    if not (rules and advice and advice.f_msy):
        return {}
    each_f = [share * advice.f_msy for share in _SHARES_OF_F_MSY]
    past = each_year(rules.recruitment_years or history.settings.population.years)
    by_sex = (history.recruits_by_sex(history.recruits[year], year).values() for year in past)
    compiled = fitted.model.compiled(ca.vertcat(*(one for year in by_sex for one in year)))
    recruits = compiled(fitted.fit.point.x).reshape(len(past), -1)
    drawn = np.random.default_rng(0).choice(recruits / recruits.mean(axis=0), (_YEARS, _PATHS))
    paths = Paths(history, fitted.fit.point.x[None], len(each_f) * _PATHS)
    dynamics = Dynamics(history, rules, paths)
    found: dict[float, list[FutureYear]] = {f: [] for f in each_f}
    for year, recruitment in enumerate(drawn, start=advice.year):
        outcome = dynamics.step(np.repeat(each_f, _PATHS), np.tile(recruitment, (len(each_f), 1)))[
            0
        ]
        by_f = (np.split(one, len(each_f)) for one in (outcome.mmb, outcome.retained))
        for f, mmb, retained in zip(each_f, *by_f, strict=True):
            median, lower, upper = np.quantile(mmb, [0.5, 0.05, 0.95]).tolist()
            found[f].append(FutureYear(year, median, lower, upper, float(np.median(retained))))
    return {f: tuple(years) for f, years in found.items()}
