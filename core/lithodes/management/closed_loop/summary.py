"""A closed loop's result: each strategy's catch and risks, and the refits that failed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lithodes.kinds.model import Assessed
from lithodes.management.closed_loop.loop import Managed, Trial
from lithodes.management.closed_loop.results import (
    ClosedLoop,
    LoopYear,
    Performance,
    ReplicateYear,
    Sampled,
)
from lithodes.management.closed_loop.sampling import routines_of
from lithodes.management.closed_loop.settings import ClosedLoopSettings
from lithodes.management.closed_loop.truth import other_data
from lithodes.management.projection.areas import Names, Simulated, paths_of, populations
from lithodes.management.projection.summary import projected_years, spread_of
from lithodes.management.tac import advice_of
from lithodes.maths import Array
from lithodes.results import Finding
from lithodes.results.findings import MOST_LISTED, SIMULATED_DATA

# A catch is solved for to five digits, so one that takes the OFL exactly may seem just over it.
_JUST_OVER = 1 + 1e-4
_SERIOUS_SHARE_FAILED = 0.1
_LEAST_TO_JUDGE = 20


def summarized(
    assessed: Assessed,
    truth: Assessed,
    trials: Sequence[Trial],
    settings: ClosedLoopSettings,
    names: Names = (),
) -> ClosedLoop:
    result, advice = assessed.result, advice_of(truth)
    assert advice.b_msy is not None
    assert advice.msst is not None
    each = [paths_of(truth, one.areas, names) for one in trials]
    strategies = tuple(
        _performance(truth, trial, paths, each[0], names)
        for trial, paths in zip(trials, each, strict=True)
    )
    of_paths = (
        one if _is_in_all(one, each) else one.about(trial.label)
        for trial, paths in zip(trials, each, strict=True)
        for one in paths.findings
    )
    of_truth = () if truth is assessed else truth.result.serious_findings
    return ClosedLoop(
        rests_on=result,
        stock=result.stock,
        truth="" if truth is assessed else truth.result.stock,
        simulated=True,
        converged=result.converged and truth.result.converged,
        biomass_unit=truth.result.biomass_unit,
        replicates=settings.replicates,
        years=settings.years,
        seed=settings.seed,
        refit=settings.refit,
        recruitment=str(settings.recruitment.name),
        b_msy=advice.b_msy,
        msst=advice.msst,
        strategies=strategies,
        sampling=_sampling(assessed) if settings.refit and not assessed.parts else (),
        findings=(
            Finding(SIMULATED_DATA, "note", "A simulation, not advice: every year is simulated."),
            *_about_refits(trials, settings),
            *of_paths,
            *other_data(assessed.stock, truth.stock),
            *(one.about("the truth") for one in of_truth),
            *result.findings,
        ),
        notes=(*dict.fromkeys(note for paths in each for note in paths.notes), *result.notes),
        parts=tuple(
            summarized(assessed.parts[name], part, trials, settings, (*names, name))
            for name, part in truth.parts.items()
        ),
    )


def _is_in_all(finding: Finding, each: Sequence[Simulated]) -> bool:
    return all(finding in paths.findings for paths in each)


def _performance(
    truth: Assessed, trial: Trial, paths: Simulated, first: Simulated, names: Names
) -> Performance:
    by_area = [trial.managed[key] for key, _ in populations(truth, names)]
    managed = Managed(*np.sum(by_area, axis=0).transpose(1, 0, 2))
    error = managed.last_mmb / managed.true_last_mmb - 1
    happened = {
        "p_closed": managed.tac <= 0,
        "p_overfishing": paths.dead > _JUST_OVER * managed.true_ofl,
        "p_over_ofl_set": paths.dead > _JUST_OVER * managed.ofl,
    }

    def chances(when: int | slice) -> dict[str, Any]:
        return {name: float(one[when].mean()) for name, one in happened.items()}

    failed = Counter(at for _, at in trial.failures)
    years = tuple(
        LoopYear(
            **vars(year),
            **chances(at),
            mmb_error=spread_of(known)
            if (known := error[at][np.isfinite(error[at])]).size
            else None,
            failed_refits=failed[at],
        )
        for at, year in enumerate(projected_years(paths, advice_of(truth).year))
    )
    catch, is_below = paths.retained.mean(axis=0), paths.mmb < paths.msst
    gain = catch - first.retained.mean(axis=0)
    return Performance(
        strategy=trial.label,
        catch=spread_of(catch),
        catch_gain=float(gain.mean()),
        catch_gain_se=float(gain.std(ddof=1) / np.sqrt(gain.size)) if gain.size > 1 else None,
        catch_variability=_variability(paths.retained),
        **chances(slice(None)),
        p_below_msst=float(is_below.mean()),
        p_ever_below_msst=float(is_below.any(axis=0).mean()),
        final_status=spread_of(paths.mmb[-1] / paths.b_msy),
        refits=trial.refits,
        failed_refits=len(trial.failures),
        years=years,
        replicates=tuple(
            ReplicateYear(
                replicate=path + 1,
                year=year.year,
                mmb=float(paths.mmb[at, path]),
                b_msy=float(paths.b_msy[path]),
                true_ofl=float(managed.true_ofl[at, path]),
                ofl=float(managed.ofl[at, path]),
                tac=float(managed.tac[at, path]),
                retained=float(paths.retained[at, path]),
                dead=float(paths.dead[at, path]),
                f=None if paths.f is None else float(paths.f[at, path]),
                mmb_error=float(error[at, path]) if np.isfinite(error[at, path]) else None,
                failure=trial.failures.get((path, at), ""),
            )
            for path in range(len(catch))
            for at, year in enumerate(years)
        ),
    )


def _variability(catch: Array) -> float | None:
    if len(catch) < 2 or not catch.any():
        return None
    return float(np.abs(np.diff(catch, axis=0)).mean() / catch.mean())


def _sampling(assessed: Assessed) -> tuple[Sampled, ...]:
    each = (
        Sampled(one.rows[0].table, one.rows[0].series, one.rows[0].year, one.every)
        for one in routines_of(assessed.stock)
    )
    return tuple(dict.fromkeys(each))


def _about_refits(trials: Sequence[Trial], settings: ClosedLoopSettings) -> Iterator[Finding]:
    for trial in trials:
        if not trial.failures:
            continue
        causes = Counter(trial.failures.values()).most_common(MOST_LISTED)
        message = (
            f"{len(trial.failures):,} of {trial.refits:,} refits failed under {trial.label}, and "
            "those years kept the OFL and TAC of the year before: "
            f"{'; '.join(f'{why} ({count:,})' for why, count in causes)}."
        )
        found = Finding("refits_failed", "doubt", message)
        is_many = len(trial.failures) > _SERIOUS_SHARE_FAILED * trial.refits
        yield replace(found, code="many_refits_failed", severity="serious") if is_many else found
    if settings.replicates < _LEAST_TO_JUDGE:
        message = f"Fewer than {_LEAST_TO_JUDGE} replicates are too few to judge a risk."
        yield Finding("too_few_replicates", "doubt", message)
