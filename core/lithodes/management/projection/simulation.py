"""Steps one fitted population through future years."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial

import casadi as ca
import numpy as np

from lithodes.advice.ofl import MSST_SHARE_OF_B_MSY, AdviceModel
from lithodes.assessment.any_model import Assessed
from lithodes.assessment.census import doubts_about_pounds
from lithodes.kinds.recruitment import PastRecruitment
from lithodes.kinds.settings import each_year
from lithodes.kinds.strategy import Worksheet
from lithodes.management.choice import choose_strategy
from lithodes.management.projection.draws import draw_parameters, thin_parameters
from lithodes.management.projection.dynamics import Dynamics, Outcome, Paths
from lithodes.management.projection.policies import Trial, f_by_rule, f_for_catch, highest_f
from lithodes.management.projection.settings import ProjectionSettings
from lithodes.management.tac import advice_of, room_under_abc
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
        settings: ProjectionSettings,
        random: np.random.Generator,
        sampled: Array | None = None,
    ) -> None:
        fitted = assessed.fitted
        assert fitted
        assert fitted.model.stock.settings.advice
        self._assessed, self._settings, self._random = assessed, settings, random
        self._history = history = fitted.model.history
        self._rules = fitted.model.stock.settings.advice
        self._advice = advice_of(assessed)
        advice, count = AdviceModel(history, self._rules), min(settings.draws, settings.paths)
        self._draws = draws = (
            draw_parameters(fitted.fit, advice, count, random)
            if sampled is None
            else thin_parameters(sampled, advice, count)
        )
        self._paths = Paths(history, draws.parameters, settings.paths)
        self._f_msy, self._b_msy = draws.f_msy[self._paths.draw], draws.b_msy[self._paths.draw]
        self._dynamics = Dynamics(history, self._rules, self._paths)
        self._notes: list[str] = []
        if settings.policy == "strategy":
            self._strategy, self._notes = choose_strategy(assessed.stock, settings.strategy)
            self._abundance = self._dynamics.census.abundance()

    def _past_recruitment(self) -> list[PastRecruitment]:
        """By sex, since a good year for one need not be for the other."""
        history, evaluate = self._history, self._paths.evaluate
        by_year = [history.recruits_by_sex(one, year) for year, one in history.recruits.items()]
        males, *others = (
            evaluate(ca.vertcat(*(one[sex] for one in by_year))) for sex in history.settings.sexes
        )
        past = PastRecruitment(
            years=history.settings.years,
            recruits=males,
            reference_years=self._rules.recruitment_years or history.settings.population.years,
            unfished_mmb=evaluate(self._dynamics.outlook.unfished_mmb())[:, 0],
        )
        return [past, *(replace(past, recruits=females, males=past) for females in others)]

    def _future_recruitment(self) -> Callable[[list[Array]], Array]:
        """Given the MMB so far, one year's recruits over their mean: paths by sexes."""
        past = self._past_recruitment()
        streams = [self._random, *(deepcopy(self._random) for _ in past[1:])]
        draws = list(map(self._settings.recruitment.generator, past, streams))
        means = np.column_stack([one.during(None).mean(axis=1) for one in past])
        return lambda mmb: np.column_stack([draw(mmb) for draw in draws]) / means

    def _f(self, trial: Trial) -> Array:
        settings = self._settings
        if settings.f is not None:
            return np.full(settings.paths, settings.f)
        at_f_msy = trial(self._f_msy, self._paths.all)
        if settings.policy == "ofl":
            return self._f_ofl(trial, at_f_msy)
        if settings.catch is not None:
            catch = np.full(settings.paths, settings.catch)
        else:
            catch = self._tac(trial, at_f_msy)
        return f_for_catch(trial, catch, self._f_msy, at_f_msy.retained)

    def _f_ofl(self, trial: Trial, at_f_msy: Outcome) -> Array:
        rule = self._history.tape.resolved(self._rules.rule)
        return f_by_rule(trial, rule, self._f_msy, self._b_msy, at_f_msy)

    def _tac(self, trial: Trial, at_f_msy: Outcome) -> Array:
        sheet, management = Worksheet(), self._assessed.stock.settings.management
        tac: Array = np.broadcast_to(self._strategy.tac(self._abundance, sheet), self._f_msy.shape)
        self._notes += [note for note in sheet.notes if note not in self._notes]
        if not management.cap_at_abc:
            return tac
        f_ofl, by_path = self._f_ofl(trial, at_f_msy), np.array(at_f_msy)
        lower = np.flatnonzero(f_ofl != self._f_msy)
        by_path[:, lower] = trial(f_ofl, lower)
        at, advice = Outcome(*by_path), self._advice
        # An ABC by P* keeps this year's ratio to the OFL.
        abc_share = self._rules.abc.abc(1.0, (advice.ofl_se or 0.0) / (advice.ofl or 1.0))
        abc = (at.directed_dead + at.other_dead) * (abc_share or 0.0)
        retained_share = at.retained / np.maximum(at.directed_dead, np.finfo(float).tiny)
        room: Array = room_under_abc(abc, at.other_dead, retained_share, management)
        return np.minimum(tac, room)

    def _shift_of_draws(self, last_mmb: Array) -> str:
        """Normal draws of log recruitment raise its sums, and a reader should see by how much."""
        mmb = np.median(last_mmb) / self._assessed.result.mmb[-1].value - 1
        b_msy = np.median(self._b_msy) / (self._advice.b_msy or np.nan) - 1
        return (
            f"Beside the estimates, the draws' median is {mmb:+.1%} for the last fitted MMB and "
            f"{b_msy:+.1%} for B_MSY."
        )

    def run(self) -> Simulated:
        history, settings, dynamics = self._history, self._settings, self._dynamics
        next_recruits = self._future_recruitment()
        fitted_mmb = ca.vertcat(*map(history.mmb, each_year(history.settings.population.years)))
        mmb = list(self._paths.evaluate(fitted_mmb).T)
        if len(self._draws.b_msy) > 1:
            self._notes.append(self._shift_of_draws(mmb[-1]))
        if history.settings.recruitment.stock_recruit:
            self._notes.append(
                f"Future recruitment is by {settings.recruitment.name}. The stock-recruit curve of "
                "the fit has no part in it."
            )
        rows = []
        for _ in range(settings.years):
            recruitment = next_recruits(mmb)
            f = self._f(partial(dynamics.trial, recruitment=recruitment))
            outcome, opening, mating = dynamics.step(f, recruitment)
            if settings.policy == "strategy":
                self._abundance = replace(self._abundance, opening=opening, mating=mating)
            mmb.append(outcome.mmb)
            dead = outcome.directed_dead + outcome.other_dead
            rows.append((outcome.mmb, outcome.retained, dead, f))
        biomass, retained, dead, f = np.array(rows).transpose(1, 0, 2)
        if not np.isfinite([biomass, retained, dead]).all():
            raise ValueError("some paths are not finite")
        findings = list(self._draws.findings)
        if settings.policy == "strategy":
            findings += doubts_about_pounds(history.stock)
        most = highest_f(self._f_msy)
        if settings.f is None and (short := (f >= most).any(axis=0).mean()):
            message = (
                f"On {short:.1%} of paths, in some year, even an F of {np.median(most):.3g} takes "
                "less than the catch that was asked for."
            )
            findings.append(Finding("catch_not_taken", "doubt", message))
        b_msy, msst = self._b_msy, MSST_SHARE_OF_B_MSY * self._b_msy
        return Simulated(biomass, retained, dead, f, b_msy, msst, (*findings,), (*self._notes,))
