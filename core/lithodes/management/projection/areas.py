"""A stock's populations on their paths: its own, or one for each of its parts."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from lithodes.errors import NoAdviceError
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.kinds.future import Future, Outcome, Which
from lithodes.kinds.model import Assessed, AssessmentModel
from lithodes.kinds.strategy import Worksheet
from lithodes.management.abc_cap import Names as Names
from lithodes.management.abc_cap import outside_tac
from lithodes.management.projection.policies import f_by_rule, f_for_catch, highest_f
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.tac import advice_of
from lithodes.maths import Array
from lithodes.results import Finding


@dataclass(frozen=True)
class Simulated:
    """Years by paths, except for the reference points, which are by path."""

    mmb: Array
    retained: Array
    dead: Array
    f: Array | None
    """A stock made of parts has none."""
    b_msy: Array
    msst: Array
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]


class Area:
    """One fitted population. A year is opened, tried under any F, and then taken."""

    def __init__(
        self,
        assessed: Assessed,
        future: Future,
        settings: ProjectionSettings,
        random: np.random.Generator,
    ) -> None:
        self.assessed, self.future, self._settings = assessed, future, settings
        self.sheet = Worksheet()
        self.mmb = list(future.past_mmb.T)
        """Of every year so far."""
        self._rows: list[tuple[Array, ...]] = []
        self._is_short = np.zeros(settings.paths, dtype=bool)
        self._next_recruits = self._future_recruitment(deepcopy(random))
        # The next area's random numbers start where this one's end.
        skipped = self._future_recruitment(random)
        for _ in range(settings.years):
            skipped(self.mmb)
        # Under a strategy, what the ABC sets aside beside the TAC is caught too.
        has_tac = settings.policy == "strategy"
        self._reserved = assessed.stock.settings.management.reserved_catch if has_tac else 0.0
        self.outside = outside = outside_tac(assessed) if has_tac else None
        self._held = future.hold_catch(outside.fleets, outside.recent_dead) if outside else None

    def _future_recruitment(self, random: np.random.Generator) -> Callable[[list[Array]], Array]:
        """Given the MMB so far, one year's recruits over their mean: paths by sexes."""
        past = self.future.past_recruitment
        streams = [random, *(deepcopy(random) for _ in past[1:])]
        draws = list(map(self._settings.recruitment.generator, past, streams))
        means = np.column_stack([one.during(None).mean(axis=1) for one in past])
        return lambda mmb: np.column_stack([draw(mmb) for draw in draws]) / means

    def open_year(self) -> None:
        self.recruitment = self._next_recruits(self.mmb)
        self._at_f_msy: Outcome | None = None

    def _trial(self, f: Array, which: Which) -> Outcome:
        return self.future.trial(f, which, self.recruitment)

    @property
    def at_f_msy(self) -> Outcome:
        everywhere = np.arange(self._settings.paths)
        self._at_f_msy = self._at_f_msy or self._trial(self.future.f_msy, everywhere)
        return self._at_f_msy

    def at(self, f: Array) -> Outcome:
        """The year under an F that is F_MSY on many paths, which need not be tried again."""
        by_path, others = np.array(self.at_f_msy), np.flatnonzero(f != self.future.f_msy)
        by_path[:, others] = self._trial(f, others)
        return Outcome(*by_path)

    def own_f_ofl(self) -> Array:
        future = self.future
        with faults_of(self.assessed):
            return f_by_rule(self._trial, future.rule, future.f_msy, future.b_msy, self.at_f_msy)

    def _under_policy(self, f: Array, which: Which) -> Outcome:
        return (self._held or self.future.trial)(f, which, self.recruitment)

    def _retained(self, f: Array) -> Array:
        return (self._under_policy(f, np.arange(len(f))) if self._held else self.at(f)).retained

    def f_for(self, catch: Array) -> Array:
        """An open fishery lands its reserved catch as well."""
        landed, f_msy = catch + self._reserved * (catch > 0), self.future.f_msy
        with faults_of(self.assessed):
            f = f_for_catch(self._under_policy, landed, f_msy, self._retained(f_msy))
        self._is_short |= f >= highest_f(f_msy)
        return f

    def tac_at(self, f: Array) -> Array:
        return np.maximum(self._retained(f) - self._reserved, 0.0)

    def step(self, f: Array) -> None:
        with faults_of(self.assessed):
            outcome = self.future.step(f, self.recruitment)
            if not np.isfinite(outcome).all():
                raise ValueError("some paths are not finite")
        self.mmb.append(outcome.mmb)
        dead = outcome.directed_dead + outcome.other_dead
        self._rows.append((outcome.mmb, outcome.retained, dead, f))

    def simulated(self) -> Simulated:
        future, sheet = self.future, self.sheet
        findings, notes = [*future.findings, *sheet.findings], [*future.notes, *sheet.notes]
        if future.has_stock_recruit:
            notes.append(
                f"Future recruitment is by {self._settings.recruitment.name}. The stock-recruit "
                "curve of the fit has no part in it."
            )
        if self._reserved:
            notes.append(
                f"Retained catch is the TAC and, unless that is zero, {self._reserved:g} reserved."
            )
        if self.outside:
            takes = (
                "which is taken in every year"
                if self._held
                else "which here takes its share of the directed F, so the ABC may be exceeded"
            )
            fleets = ", ".join(self.outside.fleets)
            notes.append(f"The TAC leaves room for the recent catch of {fleets}, {takes}.")
        if short := self._is_short.mean():
            most = np.median(highest_f(future.f_msy))
            message = (
                f"On {short:.1%} of paths, in some year, even an F of {most:.3g} takes less than "
                "the catch that was asked for."
            )
            findings.append(Finding("catch_not_taken", "doubt", message))
        mmb, retained, dead, f = np.array(self._rows).transpose(1, 0, 2)
        b_msy, msst = future.b_msy, MSST_SHARE_OF_B_MSY * future.b_msy
        return Simulated(
            mmb, retained, dead, f, b_msy, msst, (*findings,), (*dict.fromkeys(notes),)
        )


Areas: TypeAlias = dict[Names, Area]


@contextmanager
def faults_of(assessed: Assessed) -> Iterator[None]:
    """A plugin says with ValueError that it cannot do as it is asked."""
    try:
        yield
    except (ValueError, NoAdviceError) as failure:
        raise assessed.stock.fault("projection", str(failure)) from None


def populations(assessed: Assessed, names: Names = ()) -> Iterator[tuple[Names, Assessed]]:
    """Those that have no parts of their own."""
    if not assessed.parts:
        yield names, assessed
    for name, part in assessed.parts.items():
        yield from populations(part, (*names, name))


def areas_of(assessed: Assessed, settings: ProjectionSettings) -> Areas:
    """The same seed gives the same parameters and recruitment, whatever the policy."""
    random, draws = np.random.default_rng(settings.seed), min(settings.draws, settings.paths)
    areas = {}
    for names, one in populations(assessed):
        model: AssessmentModel = one.stock.settings
        if advice_of(one).b_msy is None or advice_of(one).msst is None:
            raise one.stock.fault("advice", "a projection needs B_MSY and MSST")
        with faults_of(one):
            asked = replace(one, centre_draws=settings.centre_draws)
            future = model.future_paths(asked, settings.paths, draws, random)
            areas[names] = Area(one, future, settings, random)
    return areas


def paths_of(assessed: Assessed, areas: Areas, names: Names = ()) -> Simulated:
    """Of the stock or part at `names`: its own, or the sum of its parts'."""
    if not assessed.parts:
        return areas[names].simulated()
    each = {name: paths_of(part, areas, (*names, name)) for name, part in assessed.parts.items()}

    def total(field: str) -> Array:
        summed: Array = np.sum([getattr(paths, field) for paths in each.values()], axis=0)
        return summed

    return Simulated(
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
