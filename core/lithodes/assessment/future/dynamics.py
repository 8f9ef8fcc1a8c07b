"""The engine's year step, run on many paths at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.advice.outlook import StockOutlook
from lithodes.assessment.census import CensusTaker
from lithodes.assessment.future.draws import draws_of
from lithodes.assessment.future.paths import OnPaths, Paths
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.tape import column
from lithodes.engine.year import Conditions, Numbers, step_year
from lithodes.kinds import Abundance, Assessed, PastRecruitment
from lithodes.kinds.future import Future, Outcome, Which
from lithodes.maths import Array, Value
from lithodes.results import Assessment
from lithodes.stocks.length_based.advice import AdviceSettings

_FIRST_RATE, _HIGHEST_RATE = 0.01, 0.99
# Catch is nearly in proportion to the harvest rate, so each of these gains about two digits.
_CORRECTIONS = 3


class Dynamics(Future):
    """The numbers on every path, under the conditions that the advice takes for the future."""

    def __init__(
        self, assessed: Assessed, count: int, sets: int, random: np.random.Generator
    ) -> None:
        fitted: FittedStock = assessed.fitted
        self._history = history = fitted.model.history
        rules = history.settings.advice
        assert rules
        draws = draws_of(fitted, rules, sets, random, assessed.centre_draws)
        self._paths = paths = Paths(history, draws.parameters, count)
        self._census = CensusTaker(history, paths.evaluate)
        self._abundance: Abundance | None = None
        self._tallies: Array | None = None
        self._earlier_tallies: list[Array] = []
        self._outlook = outlook = StockOutlook(history, rules)
        self._directed = rules.directed_fleets
        self._trial = self._record_year()
        self._numbers = paths.evaluate(
            ca.vertcat(*(column(history.final_numbers[group]) for group in history.rates.groups))
        )
        self.rule = history.tape.resolved(rules.rule)
        self.f_msy, self.b_msy = draws.f_msy[paths.draw], draws.b_msy[paths.draw]
        self.past_mmb = paths.evaluate(ca.vertcat(*map(history.mmb, history.settings.years)))
        self.past_recruitment = self._past_recruitment(outlook, rules)
        self.has_stock_recruit = bool(history.settings.recruitment.stock_recruit)
        self.findings = draws.findings
        is_centred = assessed.centre_draws and fitted.sampled is None
        is_shifted = len(draws.b_msy) > 1 and not is_centred
        self.notes = [self._shift_of_draws(assessed.result)] if is_shifted else []

    def _record_year(self, held: Sequence[str] = (), dead: float = 0.0) -> OnPaths:
        """Keeps the year for `step`, and returns its outcome alone, for a trial."""
        history, outlook = self._history, self._outlook
        calendar, groups = history.settings.calendar, history.rates.groups
        numbers = {group: ca.SX.sym(group.name, len(history.rates.sizes)) for group in groups}
        sexes = history.settings.sexes
        f, recruitment = ca.SX.sym("f"), ca.SX.sym("recruitment", len(sexes))
        conditions = outlook.conditions(f)
        recruits = {sex: recruitment[at] * conditions.recruits[sex] for at, sex in enumerate(sexes)}
        conditions = replace(conditions, recruits=recruits)
        if held:
            conditions = self._killing(numbers, conditions, held, dead)
        year = step_year(numbers, conditions, calendar)
        catches = outlook.catches(year)
        governed = history.settings.management.tac_fleets(self._directed)
        directed = [catches.pop(fleet) for fleet in governed]
        outcome = ca.vertcat(
            outlook.mmb(year),
            maths.add(catch.retained for catch in directed),
            maths.add(catch.dead for catch in directed),
            maths.add(catch.dead for catch in catches.values()),
        )
        self._inputs = [ca.vertcat(*numbers.values()), f, recruitment]
        self.coming_history = history.with_last_year(year)
        tallies = map(self._census.tally, (year.survivors, year.mating))
        survivors = (year.survivors[group] for group in groups)
        self._step = self.on_paths(ca.vertcat(outcome, *survivors, *tallies))
        return self.on_paths(outcome)

    def _killing(
        self, numbers: Numbers, conditions: Conditions, fleets: Sequence[str], dead: float
    ) -> Conditions:
        """The same year, with one F for these fleets that kills this much."""
        history, settings = self._history, self._history.settings

        def at(rate: Value) -> Conditions:
            f = -maths.log1p(-rate) / len(fleets)
            own = {fleet: history.f_by_sex(fleet, f, settings.years[-1]) for fleet in fleets}
            fishing = [
                {fleet: replace(one, f=own.get(fleet, one.f)) for fleet, one in season.items()}
                for season in conditions.fishing
            ]
            return replace(conditions, fishing=fishing)

        rate: Value = _FIRST_RATE if dead else 0.0
        for _ in range(_CORRECTIONS if dead else 0):
            catches = self._outlook.catches(step_year(numbers, at(rate), settings.calendar))
            killed = maths.add(catches[fleet].dead for fleet in fleets)
            rate = maths.minimum(rate * dead / killed, _HIGHEST_RATE)
        return at(rate)

    def hold_catch(
        self, fleets: Sequence[str], dead: float
    ) -> Callable[[Array, Which, Array], Outcome]:
        recorded = self._record_year(fleets, dead)
        return lambda f, which, recruits: Outcome(*recorded(which, self._numbers, f, recruits).T)

    def _past_recruitment(
        self, outlook: StockOutlook, rules: AdviceSettings
    ) -> list[PastRecruitment]:
        """By sex, since a good year for one need not be for the other."""
        history, evaluate = self._history, self._paths.evaluate
        by_year = [history.recruits_by_sex(one, year) for year, one in history.recruits.items()]
        males, *others = (
            evaluate(ca.vertcat(*(one[sex] for one in by_year))) for sex in history.settings.sexes
        )
        past = PastRecruitment(
            years=history.settings.years,
            recruits=males,
            reference_years=rules.recruitment_years or history.settings.population.years,
            unfished_mmb=evaluate(outlook.unfished_mmb())[:, 0],
        )
        return [past, *(replace(past, recruits=females, males=past) for females in others)]

    def _shift_of_draws(self, result: Assessment) -> str:
        """Draws of log recruitment raise its sums, and a reader should see by how much."""
        assert result.advice
        mmb = np.median(self.past_mmb[:, -1]) / result.mmb[-1].value - 1
        b_msy = np.median(self.b_msy) / (result.advice.b_msy or np.nan) - 1
        return (
            f"Beside the estimates, the draws' median is {mmb:+.1%} for the last fitted MMB and "
            f"{b_msy:+.1%} for B_MSY."
        )

    def on_paths(self, value: Value) -> OnPaths:
        """Records something of `coming_history`, for `in_coming_year`."""
        return OnPaths(self._inputs, value, self._paths)

    def in_coming_year(self, recorded: OnPaths, f: Array, recruitment: Array) -> Array:
        return recorded(self._paths.all, self._numbers, f, recruitment)

    def trial(self, f: Array, which: Which, recruitment: Array) -> Outcome:
        return Outcome(*self._trial(which, self._numbers, f, recruitment).T)

    def step(self, f: Array, recruitment: Array) -> Outcome:
        if self._tallies is not None:
            self._earlier_tallies.append(self._tallies)
        ends = np.cumsum([len(Outcome._fields), self._numbers.shape[1]])
        outcome, numbers, self._tallies = np.split(
            self.in_coming_year(self._step, f, recruitment), ends, axis=1
        )
        self._numbers = numbers.copy()
        return Outcome(*outcome.T.copy())

    def abundance(self) -> Abundance:
        self._abundance = self._abundance or self._census.abundance()
        if self._tallies is None:
            return self._abundance
        opening, mating = map(self._census.unpack, np.split(self._tallies, 2, axis=1))
        earlier = (
            self._census.unpack(np.split(one, 2, axis=1)[0]) for one in self._earlier_tallies
        )
        since = (self._abundance.opening, *earlier)
        return replace(self._abundance, opening=opening, mating=mating, since=since)
