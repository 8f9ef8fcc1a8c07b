"""MCMC for a length-based stock, from the base fit to the projection."""

from dataclasses import replace
from functools import partial

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import length_based
from lithodes.diagnostics.posterior.results import Chain, Posterior
from lithodes.diagnostics.posterior.settings import MAX_VALUES, McmcSettings
from lithodes.diagnostics.refits import base_fit
from lithodes.errors import InputError, Place
from lithodes.fitting.batches import Batch, BatchSettings, Failure
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.model import Assessed
from lithodes.kinds.settings import Choice, as_options
from lithodes.kinds.validation import validate
from lithodes.management.projection.settings import (
    MAX_DRAWS,
    ProjectionSettings,
    projection_settings,
)
from lithodes.management.projection.summary import project_stock, require_projection
from lithodes.maths import Array
from lithodes.results import Finding

_PLACE = Place("mcmc")


def mcmc(
    stock: AnyStock,
    *,
    chains: int = 4,
    draws: int = 1500,
    warmup: int = 300,
    target_accept: float = 0.9,
    max_depth: int = 10,
    parameter_draws: bool = False,
    policy: str | None = None,
    f: float | None = None,
    catch: float | None = None,
    strategy: Choice | None = None,
    recruitment: Choice = "resample",
    years: int = 10,
    paths: int = 1000,
    seed: int = 0,
    start: Start = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> Posterior:
    """Fit a length-based stock and sample its posterior. Check `mixed` and `findings` first.

    `draws` and `warmup` are for each chain. The options from `policy` to `paths` are those of
    `project`; with no `years` there is no projection.
    """
    sizes = {"chains": chains, "draws": draws, "warmup": warmup, "seed": seed}
    tuning = {"target_accept": target_accept, "max_depth": max_depth}
    settings = validate(McmcSettings, sizes | tuning | {"parameter_draws": parameter_draws}, _PLACE)
    where = validate(BatchSettings, {"workers": workers, "scheduler": scheduler}, _PLACE)
    choices = {"strategy": as_options(strategy), "recruitment": as_options(recruitment)}
    future = {"years": years or 1, "paths": paths, "draws": MAX_DRAWS, "seed": seed}
    projection = projection_settings(policy, f=f, catch=catch, **choices, **future)
    read = length_based(stock, "mcmc")
    if policy or projection.policy != "ofl":
        if not years:
            raise InputError("a policy needs at least one year", _PLACE, "years")
        require_projection(read, projection)
    fitted = base_fit(read, start, where, progress)
    is_projected = years and read.settings.advice
    return posterior_of(fitted, settings, where, projection if is_projected else None, progress)


def posterior_of(
    fitted: FittedStock,
    settings: McmcSettings,
    where: BatchSettings,
    projection: ProjectionSettings | None = None,
    progress: Progress = quietly,
) -> Posterior:
    stock, count = fitted.model.stock, len(fitted.fit.point.x)
    if not count:
        raise stock.fault("parameters", "none is estimated, so there is nothing to sample")
    if count * settings.chains * settings.draws > MAX_VALUES:
        problem = f"with {count} parameters, the limit is {MAX_VALUES // count:,} in all chains"
        raise InputError(problem, _PLACE, "draws")
    assessed = Assessed(stock, fitted.result, fitted)
    if projection and fitted.result.converged:
        # Faults in its settings are best found before minutes of sampling.
        project_stock(assessed, projection.model_copy(update={"years": 1, "paths": 1, "draws": 0}))

    # These take seconds to import, which bad input need not wait for.
    from lithodes.diagnostics.posterior.chains import ChainRunner
    from lithodes.diagnostics.posterior.recruits import recruit_scale
    from lithodes.diagnostics.posterior.summary import summarize

    prepare = partial(ChainRunner, stock, recruit_scale(fitted.model, fitted.fit), settings)
    with Batch(prepare, where) as batch:
        steps = settings.warmup + settings.draws
        outcomes = batch.run(range(1, settings.chains + 1), "Draws", progress, steps)
    finished = [one for one in outcomes if not isinstance(one, Failure)]
    chains = [
        Chain(number, failure=one.problem) if isinstance(one, Failure) else one.chain
        for number, one in enumerate(outcomes, start=1)
    ]
    posterior = summarize(fitted, settings, chains, finished)
    if projection and finished:
        progress("Projecting", 0, 1)
        sampled = np.vstack([one.parameters for one in finished])
        posterior = _projected(posterior, assessed, projection, sampled)
        progress("Projecting", 1, 1)
    return posterior


def _projected(
    posterior: Posterior, assessed: Assessed, settings: ProjectionSettings, sampled: Array
) -> Posterior:
    try:
        projection = project_stock(
            replace(assessed, fitted=replace(assessed.fitted, sampled=sampled)), settings
        )
    except InputError as fault:
        message = f"There is no projection: {fault.problem.rstrip('.')}."
        findings = (*posterior.findings, Finding("no_projection", "doubt", message))
        return replace(posterior, findings=findings)
    # It may be shown apart from the chains.
    findings = (*posterior.serious_findings, *projection.findings)
    return replace(posterior, projection=replace(projection, findings=findings))
