"""A projection's result: the spread of its paths in each year, and the risks."""

import numpy as np

from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.management.projection.areas import Areas, Names, Simulated, areas_of, paths_of
from lithodes.management.projection.harvest import fish_every_year
from lithodes.management.projection.results import ProjectedYear, Projection, Spread
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.tac import advice_of, require_advice
from lithodes.maths import Array

_YEARS_TO_APPROACH = 2


def require_projection(stock: Stock[AssessmentModel], settings: ProjectionSettings) -> None:
    """Refuse before the fit a stock that cannot be projected as asked."""
    asked = settings.strategy if settings.policy == "strategy" else None
    require_advice(stock, "a projection", asked, "project")
    if asked is not None:
        require_advice(stock, "a harvest strategy", settings.strategy)
    _check_policy(stock, settings.policy)


def _check_policy(stock: Stock[AssessmentModel], policy: str) -> None:
    stock.settings.check_policy(stock, policy)
    for part in stock.parts.values():
        _check_policy(part, policy)


def project_stock(assessed: Assessed, settings: ProjectionSettings) -> Projection:
    areas = areas_of(assessed, settings)
    fish_every_year(assessed, areas, settings)
    return _summary(assessed, settings, areas, ())


def spread_of(values: Array) -> Spread:
    return Spread(
        float(values.mean()), *np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95]).tolist()
    )


def projected_years(paths: Simulated, first: int) -> tuple[ProjectedYear, ...]:
    is_below = paths.mmb < paths.msst
    rebuilt = np.logical_or.accumulate(paths.mmb >= paths.b_msy).mean(axis=1)
    return tuple(
        ProjectedYear(
            year=first + at,
            mmb=spread_of(paths.mmb[at]),
            retained=spread_of(paths.retained[at]),
            dead=spread_of(paths.dead[at]),
            f=None if paths.f is None else spread_of(paths.f[at]),
            p_below_msst=float(is_below[at].mean()),
            p_rebuilt=float(rebuilt[at]),
        )
        for at in range(len(paths.mmb))
    )


def _summary(
    assessed: Assessed, settings: ProjectionSettings, areas: Areas, names: Names
) -> Projection:
    result, advice = assessed.result, advice_of(assessed)
    assert advice.b_msy is not None
    assert advice.msst is not None
    paths = paths_of(assessed, areas, names)
    years, is_below = projected_years(paths, advice.year), paths.mmb < paths.msst
    is_approaching = bool(is_below[:_YEARS_TO_APPROACH].any(axis=0).mean() > 0.5)
    return Projection(
        rests_on=result,
        stock=result.stock,
        simulated=result.simulated,
        converged=result.converged,
        biomass_unit=result.biomass_unit,
        policy=settings.policy,
        recruitment=str(settings.recruitment.name),
        paths=settings.paths,
        seed=settings.seed,
        b_msy=advice.b_msy,
        msst=advice.msst,
        approaching_overfished=is_approaching if len(years) >= _YEARS_TO_APPROACH else None,
        rebuild_year=next((one.year for one in years if one.p_rebuilt >= 0.5), None),
        years=years,
        findings=(*result.findings, *paths.findings),
        notes=(*paths.notes, *result.notes),
        parts=tuple(
            _summary(part, settings, areas, (*names, name)) for name, part in assessed.parts.items()
        ),
    )
