"""The loop itself: assess, set the catch, take it from the true stock, and draw the year's data.

All replicates and strategies take each year together, so that a worker records that year's model
once for them all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lithodes.assessment.length_based import FittedStock
from lithodes.fitting.batches import Batch, Failure
from lithodes.fitting.progress import Progress
from lithodes.kinds.model import Assessed
from lithodes.kinds.starts import Starts
from lithodes.management.closed_loop.decisions import Decision, decide, remarks_on_strategy
from lithodes.management.closed_loop.observer import Observer
from lithodes.management.closed_loop.refits import AreaFitter, Refitted, Task
from lithodes.management.closed_loop.sampling import routines_of
from lithodes.management.closed_loop.settings import Candidate
from lithodes.management.projection.areas import Names, areas_of, populations
from lithodes.management.projection.harvest import ByArea, directed_f, f_ofl
from lithodes.management.tac import advice_of
from lithodes.maths import Array
from lithodes.stocks.length_based.tables import Observation


class Managed(NamedTuple):
    """What was set for an area in a year, beside the truth. Each has a value for every path."""

    tac: Array
    ofl: Array
    last_mmb: Array
    true_ofl: Array
    true_last_mmb: Array


class Trial:
    """One strategy on every replicate of the true stock."""

    def __init__(self, candidate: Candidate, truth: Assessed) -> None:
        self.label, self.policy, self._truth = candidate.label, candidate.projection, truth
        self.areas = areas_of(truth, self.policy)
        self.managed: dict[Names, list[Managed]] = {names: [] for names in self.areas}
        self.failures: dict[tuple[int, int], str] = {}
        """By path, and by the position of the year that the refit was to advise on."""
        self.refits = 0

    def open_year(self) -> None:
        for area in self.areas.values():
            area.open_year()

    def _true_ofls(self) -> ByArea:
        at = {names: self.areas[names].at(f) for names, f in f_ofl(self._truth, self.areas).items()}
        return {names: one.directed_dead + one.other_dead for names, one in at.items()}

    def knowing_the_truth(self) -> ByArea:
        """The year's directed F, with no assessment in between."""
        fs = directed_f(self._truth, self.areas, self.policy)
        for names, ofl in self._true_ofls().items():
            area = self.areas[names]
            tac = area.tac_at(fs[names])
            self.managed[names].append(Managed(tac, ofl, area.mmb[-1], ofl, area.mmb[-1]))
        return fs

    def following(self, decisions: Sequence[dict[Names, Decision]]) -> ByArea:
        """The directed F that takes each path's TAC."""
        fs = {}
        for names, true_ofl in self._true_ofls().items():
            area = self.areas[names]
            tac, ofl, last_mmb = np.array([one[names] for one in decisions]).T
            self.managed[names].append(Managed(tac, ofl, last_mmb, true_ofl, area.mmb[-1]))
            fs[names] = area.f_for(tac)
        return fs

    def step(self, fs: ByArea) -> None:
        for names, f in fs.items():
            self.areas[names].step(f)


def run_knowing_the_truth(trial: Trial) -> None:
    for _ in range(trial.policy.years):
        trial.open_year()
        trial.step(trial.knowing_the_truth())


class _Managers:
    """What is known to those who manage a trial's replicates. It starts as today's assessment."""

    def __init__(self, trial: Trial, assessed: Assessed, starts: dict[Names, Starts]) -> None:
        self._trial, self._first_year = trial, advice_of(assessed).year
        policy, paths = trial.policy, range(trial.policy.paths)
        self._observers = {
            names: Observer(trial.areas[names], routines_of(one.stock), policy.seed, position)
            for position, (names, one) in enumerate(populations(assessed))
        }
        for names, sheet in remarks_on_strategy(assessed, policy).items():
            trial.areas[names].sheet = sheet
        self._decisions = [decide(assessed, policy)] * len(paths)
        self._starts = [starts] * len(paths)
        self._rows: list[dict[Names, list[Observation]]] = [
            {names: [] for names in trial.areas} for _ in paths
        ]

    def take_year(self, years_gone: int) -> None:
        self._trial.open_year()
        fs = self._trial.following(self._decisions)
        for names, f in fs.items():
            drawn = self._observers[names].observe(f, self._first_year + years_gone, years_gone)
            for so_far, rows in zip(self._rows, drawn, strict=True):
                so_far[names] += rows
        self._trial.step(fs)

    def task(self, path: int, years_gone: int) -> Task:
        rows = {names: tuple(own) for names, own in self._rows[path].items()}
        return Task(years_gone, rows, self._starts[path], self._trial.policy)

    def learn(self, path: int, years_gone: int, result: Refitted | Failure) -> None:
        """After a failed refit, last year's OFL and TAC stand."""
        self._trial.refits += 1
        if isinstance(result, Refitted):
            self._starts[path] = result.starts
        if isinstance(result, Refitted) and result.decisions:
            self._decisions[path] = result.decisions
            return
        problem = result.problem if isinstance(result, Failure) else result.failure
        self._trial.failures[path, years_gone] = problem
        stale = self._decisions[path].items()
        self._decisions[path] = {names: one._replace(last_mmb=np.nan) for names, one in stale}


def run_with_refits(
    trials: Sequence[Trial], assessed: Assessed, batch: Batch[Task, Refitted], progress: Progress
) -> None:
    starts = {names: _next_starts(one) for names, one in populations(assessed)}
    each = [_Managers(trial, assessed, starts) for trial in trials]
    years, paths = trials[0].policy.years, range(trials[0].policy.paths)
    for years_gone in range(years):
        if years_gone:
            tasks = [(one, path, one.task(path, years_gone)) for one in each for path in paths]
            # Replicates that were closed in the same years share a graph, so they go together.
            tasks.sort(key=lambda one: _years_with_rows(one[2]))

            def overall(stage: str, done: int, total: int, before: int = years_gone - 1) -> None:
                progress(stage, before * total + done, (years - 1) * total)

            results = batch.run([task for _, _, task in tasks], "Refits", overall)
            for (managers, path, _), result in zip(tasks, results, strict=True):
                managers.learn(path, years_gone, result)
        for managers in each:
            managers.take_year(years_gone)


def _years_with_rows(task: Task) -> list[list[int]]:
    return [[row.year for row in rows] for rows in task.rows.values()]


def _next_starts(assessed: Assessed) -> Starts:
    fitted: FittedStock = assessed.fitted
    return AreaFitter(assessed.stock).next_starts(fitted.model, fitted.fit.point.x, 0)
