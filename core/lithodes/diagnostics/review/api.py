"""The reviewer's checklist: every diagnostic, from one base fit."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import length_based
from lithodes.diagnostics.jitter.api import jitter_fitted
from lithodes.diagnostics.jitter.results import JitterSettings
from lithodes.diagnostics.posterior.api import posterior_of
from lithodes.diagnostics.posterior.settings import McmcSettings
from lithodes.diagnostics.profile.api import check_profile, profile_fitted
from lithodes.diagnostics.profile.results import ProfileSettings
from lithodes.diagnostics.refits import base_fit
from lithodes.diagnostics.residuals.api import residuals_of
from lithodes.diagnostics.residuals.results import ResidualSettings
from lithodes.diagnostics.result import Diagnostic
from lithodes.diagnostics.retro.api import check_retro, retro_fitted
from lithodes.diagnostics.retro.results import RetroSettings
from lithodes.diagnostics.review import checks
from lithodes.diagnostics.review.checks import Judgement
from lithodes.diagnostics.review.results import (
    PART_NAMES,
    Check,
    Review,
    ReviewSettings,
    said_of_part,
)
from lithodes.diagnostics.reweighting.api import reweight_fitted
from lithodes.diagnostics.reweighting.results import ReweightSettings
from lithodes.diagnostics.self_test.api import simulate_fitted
from lithodes.diagnostics.self_test.results import SelfTestSettings
from lithodes.errors import InputError, Place
from lithodes.fitting.batches import BatchSettings
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds.settings import Settings
from lithodes.kinds.validation import validate
from lithodes.results import Finding
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CompositionRow

_PLACE = Place("review")
Asked = TypeVar("Asked", bound=Settings)
Found = TypeVar("Found", bound=Diagnostic)


def review(
    stock: AnyStock,
    *,
    peels: int = 10,
    jitters: int = 30,
    profiles: Sequence[str] = (),
    points: int = 9,
    reweight: bool = True,
    simulations: int = 0,
    draws: int = 0,
    seed: int = 0,
    start: Start = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quietly,
) -> Review:
    """Fit a length-based stock; give its residuals, Francis weights, peels, jitters and profiles.

    `profiles` are beside the one over MMB. `simulations` adds a simulation test, and `draws` MCMC.
    A count of zero leaves its part out. A part that fails is marked in `checks`, and the rest kept.
    """
    counts = {"peels": peels, "jitters": jitters, "simulations": simulations, "draws": draws}
    over = {"profiles": [profiles] if isinstance(profiles, str) else profiles, "points": points}
    rest = {"reweight": reweight, "seed": seed, "workers": workers, "scheduler": scheduler}
    settings, read = (
        validate(ReviewSettings, counts | over | rest, _PLACE),
        length_based(stock, "review"),
    )
    check_review(read, settings)
    return review_fitted(base_fit(read, start, settings, progress), settings, progress)


def check_review(stock: LengthBasedStock, settings: ReviewSettings) -> None:
    """Refuse before the fit."""
    _Plan(stock, settings)


class _Plan:
    """Each part's own settings, or None for a part that is left out."""

    def __init__(self, stock: LengthBasedStock, asked: ReviewSettings) -> None:
        where, seed = {"workers": asked.workers, "scheduler": asked.scheduler}, asked.seed

        def part(kind: type[Asked], count: str, **options: Any) -> Asked | None:
            try:
                return validate(kind, options, _PLACE) if getattr(asked, count) else None
            except InputError as fault:
                raise InputError(fault.problem, _PLACE, count) from None

        self.where = BatchSettings.model_validate(where)
        self.weights = part(ReweightSettings, "reweight") if stock.rows(CompositionRow) else None
        self.retro = part(RetroSettings, "peels", peels=_most_peels(stock, asked.peels), **where)
        self.jitter = part(JitterSettings, "jitters", runs=asked.jitters, seed=seed, **where)
        self.test = part(
            SelfTestSettings, "simulations", runs=asked.simulations, seed=seed, **where
        )
        self.mcmc = part(McmcSettings, "draws", draws=asked.draws, seed=seed)
        if asked.profiles and not asked.points:
            raise InputError("a profile needs points", _PLACE, "points")
        self.profiles = [
            one
            for over in dict.fromkeys(("mmb", *asked.profiles))
            if (one := part(ProfileSettings, "points", over=over, points=asked.points, **where))
        ]
        for profile in self.profiles:
            check_profile(stock, profile)


def _most_peels(stock: LengthBasedStock, asked: int) -> int:
    """A short series gets as many as it allows. With none, the part fails and says why."""
    for count in range(asked, 1, -1):
        with suppress(InputError):
            check_retro(stock, RetroSettings(peels=count))
            return count
    return 1


@dataclass
class _Checklist:
    fitted: FittedStock
    progress: Progress
    checks: list[Check] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def add(self, name: str, judgement: Judgement) -> None:
        is_well, found = judgement
        self.checks.append(Check(name, "ok" if is_well else "look", found))

    def run(
        self,
        part: str,
        diagnostic: Callable[..., Found],
        settings: Settings | None,
        judge: Callable[[Found], Judgement],
    ) -> Found | None:
        if settings is None:
            return None
        name = PART_NAMES[part].format_map(vars(settings))
        try:
            found = diagnostic(self.fitted, settings, progress=self.progress)
        except Exception as failure:
            # Whatever went wrong, the minutes spent on the other parts are worth keeping.
            known = isinstance(failure, InputError)
            problem = str(failure) if known else f"{type(failure).__name__}: {failure}"
            self.checks.append(Check(name, "failed", problem))
            self.findings.append(Finding("part_failed", "doubt", f"{name} failed: {problem}"))
            return None
        self.add(name, judge(found))
        # A better minimum makes the rest moot, so it is read first.
        at = 0 if getattr(found, "found_better", False) else len(self.findings)
        self.findings[at:at] = [said_of_part(one, name) for one in found.own_findings]
        return found


def review_fitted(
    fitted: FittedStock, settings: ReviewSettings, progress: Progress = quietly
) -> Review:
    plan, checklist = _Plan(fitted.model.stock, settings), _Checklist(fitted, progress)
    checklist.add("Fit", checks.of_fit(fitted.result))
    run, seeded = checklist.run, ResidualSettings(seed=settings.seed)
    residuals = run("residuals", residuals_of, seeded, checks.of_residuals)
    reweighting = run("reweighting", reweight_fitted, plan.weights, checks.of_weights)
    retro = run("retro", retro_fitted, plan.retro, checks.of_retro)
    jitter = run("jitter", jitter_fitted, plan.jitter, checks.of_jitter)
    profiles = [run("profiles", profile_fitted, one, checks.of_profile) for one in plan.profiles]
    self_test = run("self_test", simulate_fitted, plan.test, checks.of_self_test)
    posterior = run(
        "posterior", partial(posterior_of, where=plan.where), plan.mcmc, checks.of_posterior
    )
    return Review(
        base=fitted.result,
        seed=settings.seed,
        checks=tuple(checklist.checks),
        residuals=residuals,
        reweighting=reweighting,
        retro=retro,
        jitter=jitter,
        profiles=tuple(filter(None, profiles)),
        self_test=self_test,
        posterior=posterior,
        findings=tuple(checklist.findings),
    )
