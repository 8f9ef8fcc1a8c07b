"""Likelihood profiles: the best fit at each value of a parameter, the last MMB or the OFL."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from lithodes.assessment.length_based import FittedStock, by_component
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import length_based
from lithodes.diagnostics.profile.held_fit import Held, Hold, Holder
from lithodes.diagnostics.profile.interval import Sample, interval
from lithodes.diagnostics.profile.names import PLACE, RESULTS, check_name, plain_setting
from lithodes.diagnostics.profile.plain_settings import SettingHolder, SettingPlan, about_setting
from lithodes.diagnostics.profile.plan import Plan, check_values
from lithodes.diagnostics.profile.results import Profile, ProfilePoint, ProfileSettings
from lithodes.diagnostics.refits import (
    SAME_OBJECTIVE,
    about_the_batch,
    base_fit,
    better_than_base,
    estimates_at,
)
from lithodes.fitting.batches import Batch, Failure
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.validation import validate
from lithodes.results import Finding
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.series_names import current_names, renamed_path


def profile(
    stock: AnyStock,
    over: str = "mmb",
    *,
    points: int = 11,
    low: float | None = None,
    high: float | None = None,
    values: Sequence[float] = (),
    start: Start = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> Profile:
    """Fit a length-based stock with one quantity held at each of several values.

    `over` is a parameter or any number of the settings, the last fitted year's `mmb`, or `ofl`.
    Give `values`, or a number of `points` between `low` and `high`.
    """
    grid = {"points": points, "low": low, "high": high, "values": values}
    where = {"workers": workers, "scheduler": scheduler}
    settings = validate(ProfileSettings, {"over": over, **grid, **where}, PLACE)
    read = length_based(stock, "profile")
    check_profile(read, settings)
    return profile_fitted(base_fit(read, start, settings, progress), settings, progress)


def check_profile(stock: LengthBasedStock, settings: ProfileSettings) -> ProfileSettings:
    """Refuse before the fit. Gives the settings with a renamed series under its present name."""
    over = renamed_path(settings.over, current_names(vars(stock.settings)))
    settings = settings.model_copy(update={"over": over})
    check_name(stock, settings.over)
    check_values(stock, settings)
    return settings


class _Fits:
    """A profile's fits, and those among them that converged."""

    def __init__(
        self, plan: Plan | SettingPlan, batch: Batch[Hold, Held], progress: Progress
    ) -> None:
        self._plan, self._batch, self._progress = plan, batch, progress
        self.known = [plan.base]

    def _run(self, holds: Sequence[Hold], stage: str) -> list[Held | Failure]:
        results = self._batch.run(holds, stage, self._progress) if holds else []
        self.known += [one for one in results if _is_sound(one) and isinstance(one, Held)]
        return results

    def at(self, positions: Sequence[float], stage: str) -> list[Held | Failure]:
        return self._run([self._plan.hold(one, self.known) for one in positions], stage)

    def grid(self, positions: Sequence[float]) -> list[Held | Failure]:
        results = self.at(positions, "Profile")
        # A long way from the base fit, a neighbour makes a better start.
        again = [at for at, one in enumerate(results) if not _is_sound(one)]
        retried = self.at([positions[at] for at in again], "Retrying")
        for at, one in zip(again, retried, strict=True):
            results[at] = one if isinstance(one, Held) else results[at]
        return results

    def best(self) -> Held:
        base = self._plan.base
        lowest = min(self.known, key=lambda one: one.refit.objective)
        if self._plan.is_fixed or lowest.refit.objective < base.refit.objective - SAME_OBJECTIVE:
            self._run([Hold(None, (lowest.refit.x,))], "Best value")
            return min(self.known, key=lambda one: one.refit.objective)
        return base

    def interval(self, best: Held) -> tuple[float | None, float | None]:
        def fit(positions: list[float]) -> list[Sample]:
            count = len(self.known)
            self.at(positions, "Interval")
            return list(map(_sample, self.known[count:]))

        samples = list(map(_sample, self.known))
        return interval(_sample(best), samples, self._plan.bounds, self._plan.scale, fit)


def _is_sound(result: Held | Failure) -> bool:
    return isinstance(result, Held) and result.refit.converged


def _sample(held: Held) -> Sample:
    return Sample(held.position, held.refit.objective)


def _planned(
    fitted: FittedStock, settings: ProfileSettings
) -> tuple[Plan | SettingPlan, Callable[[], Callable[[Hold], Held]]]:
    stock, over, estimated = fitted.model.stock, settings.over, fitted.model.space.names
    if (value := plain_setting(stock, over)) is not None:
        apart = SettingPlan(fitted, settings, value)
        return apart, partial(SettingHolder, stock, over, estimated, apart.bounds)
    plan = Plan(fitted, settings)
    return plan, partial(Holder, plan.model.stock, over, estimated, plan.scale)


def profile_fitted(
    fitted: FittedStock, settings: ProfileSettings, progress: Progress = quietly
) -> Profile:
    settings = check_profile(fitted.model.stock, settings)
    base, over = fitted.result, settings.over
    plan, prepare = _planned(fitted, settings)
    values = plan.values()
    with Batch(prepare, settings) as batch:
        fits = _Fits(plan, batch, progress)
        results = fits.grid([plan.position(value) for value in values])
        best = fits.best()
        ends = fits.interval(best)
        # The search for the ends may stumble on a deeper valley.
        if min(one.refit.objective for one in fits.known) < best.refit.objective - SAME_OBJECTIVE:
            best = fits.best()
            ends = fits.interval(best)
    points = tuple(_point(*one, best) for one in zip(values, results, strict=True))
    found_better = not plan.is_fixed and best is not plan.base
    lower, upper = (None if end is None else plan.value(end) for end in ends)
    outcomes = [(f"{one.value:.6g}", one.converged, one.failure) for one in points]
    better = better_than_base(best.refit, plan.base.refit, base.biomass_unit)
    objectives = [one.refit.objective for one in fits.known]
    return Profile(
        base=base,
        over=over,
        unit=base.biomass_unit if over in RESULTS else "",
        fixed=plan.is_fixed,
        base_value=plan.value(plan.base.position),
        base_se=plan.base_se,
        best_value=plan.value(best.position),
        best_objective=best.refit.objective,
        lower=lower,
        upper=upper,
        points=points,
        found_better=found_better,
        parameters=estimates_at(plan.model, best.refit.x) if found_better else base.parameters,
        findings=(
            *([better] if found_better else []),
            *_about_the_shift(plan.base.refit.objective - base.objective),
            *(about_setting(over, objectives) if isinstance(plan, SettingPlan) else ()),
            *about_the_batch(base, "points", outcomes, "the interval"),
            *_about_open_ends(lower=lower, upper=upper),
        ),
    )


def _about_open_ends(**ends: float | None) -> Iterator[Finding]:
    why = "no fit that way, within the bounds, was found to be 1.92 above the best."
    for side, end in ends.items():
        if end is None:
            yield Finding("open_interval", "doubt", f"The interval has no {side} end: {why}")


def _about_the_shift(shift: float) -> Iterator[Finding]:
    """A penalty on whichever of some parameters are estimated takes in one that is freed."""
    if abs(shift) > SAME_OBJECTIVE:
        yield Finding(
            "freeing_changes_penalty",
            "doubt",
            "Freeing this parameter changes a penalty, and so the objective at the base fit by "
            f"{shift:+,.4g}. The profile is of that other model.",
        )


def _point(value: float, result: Held | Failure, best: Held) -> ProfilePoint:
    if isinstance(result, Failure):
        return ProfilePoint(value, failure=result.problem)
    return ProfilePoint(
        value,
        above_best=result.refit.objective - best.refit.objective,
        likelihood=by_component(result.terms),
        likelihood_terms=result.terms,
        **result.refit.outcome,
    )
