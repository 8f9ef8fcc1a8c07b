"""Steps one fitted population through future years."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import partial

import numpy as np

from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.kinds.future import Future, Outcome
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.strategy import Worksheet
from lithodes.management.choice import choose_strategy
from lithodes.management.projection.policies import Trial, f_by_rule, f_for_catch, highest_f
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.tac import advice_of, room_under_abc, rules_of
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


class Simulation:
    def __init__(
        self,
        assessed: Assessed,
        future: Future,
        settings: ProjectionSettings,
        random: np.random.Generator,
    ) -> None:
        self._stock: Stock[AssessmentModel] = assessed.stock
        self._future, self._settings, self._random = future, settings, random
        self._advice, self._sheet = advice_of(assessed), Worksheet()
        self._notes: list[str] = []
        if settings.policy == "strategy":
            self._strategy, self._notes = choose_strategy(assessed.stock, settings.strategy)

    def _future_recruitment(self) -> Callable[[list[Array]], Array]:
        """Given the MMB so far, one year's recruits over their mean: paths by sexes."""
        past = self._future.past_recruitment
        streams = [self._random, *(deepcopy(self._random) for _ in past[1:])]
        draws = list(map(self._settings.recruitment.generator, past, streams))
        means = np.column_stack([one.during(None).mean(axis=1) for one in past])
        return lambda mmb: np.column_stack([draw(mmb) for draw in draws]) / means

    def _f(self, trial: Trial) -> Array:
        settings = self._settings
        if settings.f is not None:
            return np.full(settings.paths, settings.f)
        at_f_msy = trial(self._future.f_msy, np.arange(settings.paths))
        if settings.policy == "ofl":
            return self._f_ofl(trial, at_f_msy)
        if settings.catch is not None:
            catch = np.full(settings.paths, settings.catch)
        else:
            catch = self._tac(trial, at_f_msy)
        return f_for_catch(trial, catch, self._future.f_msy, at_f_msy.retained)

    def _f_ofl(self, trial: Trial, at_f_msy: Outcome) -> Array:
        future = self._future
        return f_by_rule(trial, future.rule, future.f_msy, future.b_msy, at_f_msy)

    def _tac(self, trial: Trial, at_f_msy: Outcome) -> Array:
        abundance, management = self._future.abundance(), self._stock.settings.management
        tac: Array = np.broadcast_to(
            self._strategy.tac(abundance, self._sheet), self._settings.paths
        )
        self._sheet.findings += abundance.units.findings
        if not management.cap_at_abc:
            return tac
        f_ofl, by_path = self._f_ofl(trial, at_f_msy), np.array(at_f_msy)
        lower = np.flatnonzero(f_ofl != self._future.f_msy)
        by_path[:, lower] = trial(f_ofl, lower)
        at, advice = Outcome(*by_path), self._advice
        # An ABC by P* keeps this year's ratio to the OFL.
        abc_share = rules_of(self._stock).abc.abc(1.0, (advice.ofl_se or 0.0) / (advice.ofl or 1.0))
        abc = (at.directed_dead + at.other_dead) * (abc_share or 0.0)
        retained_share = at.retained / np.maximum(at.directed_dead, np.finfo(float).tiny)
        room: Array = room_under_abc(abc, at.other_dead, retained_share, management)
        return np.minimum(tac, room)

    def run(self) -> Simulated:
        settings, future, sheet = self._settings, self._future, self._sheet
        next_recruits, mmb = self._future_recruitment(), list(future.past_mmb.T)
        notes = [*self._notes, *future.notes]
        if future.has_stock_recruit:
            notes.append(
                f"Future recruitment is by {settings.recruitment.name}. The stock-recruit curve of "
                "the fit has no part in it."
            )
        rows = []
        for _ in range(settings.years):
            recruitment = next_recruits(mmb)
            f = self._f(partial(future.trial, recruitment=recruitment))
            outcome = future.step(f, recruitment)
            mmb.append(outcome.mmb)
            dead = outcome.directed_dead + outcome.other_dead
            rows.append((outcome.mmb, outcome.retained, dead, f))
        biomass, retained, dead, f = np.array(rows).transpose(1, 0, 2)
        if not np.isfinite([biomass, retained, dead]).all():
            raise ValueError("some paths are not finite")
        findings = [*future.findings, *sheet.findings]
        most = highest_f(future.f_msy)
        if settings.f is None and (short := (f >= most).any(axis=0).mean()):
            message = (
                f"On {short:.1%} of paths, in some year, even an F of {np.median(most):.3g} takes "
                "less than the catch that was asked for."
            )
            findings.append(Finding("catch_not_taken", "doubt", message))
        notes = list(dict.fromkeys((*notes, *sheet.notes)))
        b_msy, msst = future.b_msy, MSST_SHARE_OF_B_MSY * future.b_msy
        return Simulated(biomass, retained, dead, f, b_msy, msst, (*findings,), (*notes,))
