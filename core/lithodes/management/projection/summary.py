"""A projection's result: the spread of its paths in each year, and the risks."""

from dataclasses import replace

import numpy as np

from lithodes.errors import NoAdviceError
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.management.choice import asked_of_part
from lithodes.management.projection.results import ProjectedYear, Projection, Spread
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.projection.simulation import Simulated, Simulation
from lithodes.management.tac import advice_of, require_advice
from lithodes.maths import Array

_YEARS_TO_APPROACH = 2


def require_projection(stock: Stock[AssessmentModel], settings: ProjectionSettings) -> None:
    """Refuse before the fit a stock that cannot be projected as asked."""
    require_advice(stock, "a projection", None, "project")
    if settings.policy == "strategy":
        require_advice(stock, "a harvest strategy", settings.strategy)
    _check_policy(stock, settings.policy)


def _check_policy(stock: Stock[AssessmentModel], policy: str) -> None:
    stock.settings.check_policy(stock, policy)
    for part in stock.parts.values():
        _check_policy(part, policy)


def project_stock(assessed: Assessed, settings: ProjectionSettings) -> Projection:
    return _project(assessed, settings, np.random.default_rng(settings.seed))[0]


def _project(
    assessed: Assessed, settings: ProjectionSettings, random: np.random.Generator
) -> tuple[Projection, Simulated]:
    if not assessed.parts:
        model: AssessmentModel = assessed.stock.settings
        advice, draws = advice_of(assessed), min(settings.draws, settings.paths)
        if advice.b_msy is None or advice.msst is None:
            raise assessed.stock.fault("advice", "a projection needs B_MSY and MSST")
        try:
            future = model.future_paths(assessed, settings.paths, draws, random)
            paths = Simulation(assessed, future, settings, random).run()
        except (ValueError, NoAdviceError) as failure:
            raise assessed.stock.fault("projection", str(failure)) from None
        return _summary(assessed, settings, paths), paths
    parts = {}
    for name, part in assessed.parts.items():
        own = {"strategy": asked_of_part(assessed.stock, name, settings.strategy)}
        parts[name] = _project(part, settings.model_copy(update=own), random)
    each = {name: paths for name, (_, paths) in parts.items()}

    def total(field: str) -> Array:
        summed: Array = np.sum([getattr(paths, field) for paths in each.values()], axis=0)
        return summed

    paths = Simulated(
        mmb=total("mmb"),
        retained=total("retained"),
        dead=total("dead"),
        f=None,
        b_msy=total("b_msy"),
        msst=total("msst"),
        findings=tuple(one.about(name) for name, own in each.items() for one in own.findings),
        notes=(
            "The parts' recruitments are independent, which understates the risk if they are not.",
            *(f"{name}: {text}" for name, one in each.items() for text in one.notes),
        ),
    )
    apart = tuple(projection for projection, _ in parts.values())
    return replace(_summary(assessed, settings, paths), parts=apart), paths


def _spread(values: Array) -> Spread:
    return Spread(
        float(values.mean()), *np.quantile(values, [0.05, 0.25, 0.5, 0.75, 0.95]).tolist()
    )


def _summary(assessed: Assessed, settings: ProjectionSettings, paths: Simulated) -> Projection:
    result, advice = assessed.result, advice_of(assessed)
    assert advice.b_msy is not None
    assert advice.msst is not None
    is_below = paths.mmb < paths.msst
    rebuilt = np.logical_or.accumulate(paths.mmb >= paths.b_msy).mean(axis=1)
    years = tuple(
        ProjectedYear(
            year=advice.year + at,
            mmb=_spread(paths.mmb[at]),
            retained=_spread(paths.retained[at]),
            dead=_spread(paths.dead[at]),
            f=None if paths.f is None else _spread(paths.f[at]),
            p_below_msst=float(is_below[at].mean()),
            p_rebuilt=float(rebuilt[at]),
        )
        for at in range(settings.years)
    )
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
    )
