"""Draws each year's data from the true stock."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import cast

import casadi as ca
import numpy as np

from lithodes.assessment.future.dynamics import Dynamics
from lithodes.assessment.future.paths import OnPaths
from lithodes.engine import predictions
from lithodes.engine.simulation import Sampler
from lithodes.errors import Place
from lithodes.management.closed_loop.sampling import Routine
from lithodes.management.closed_loop.truth import counterparts
from lithodes.management.projection.areas import Area
from lithodes.maths import Array, Value
from lithodes.stocks.length_based.lookups import is_known
from lithodes.stocks.length_based.tables import CatchRow, CompositionRow, IndexRow, Observation

_SIMULATED = Place("simulated data")
# Of a fleet's latest catch. An idle directed fleet keeps a trace of F, which is not fishing.
_LEAST_CATCH = 1e-9


class _OnPath(Sampler):
    """One series in the year that is open, with its predictions worked out on all paths at once."""

    def __init__(self, future: Dynamics, rows: Sequence[Observation], ahead: int) -> None:
        history = copy(future.coming_history)
        year = {"year": history.settings.years[-1] + ahead}
        self.rows = tuple(row.model_copy(update=year) for row in rows)
        history.stock = replace(history.stock, tables={rows[0].table: self.rows})
        super().__init__(history, predictions.catches(history), np.random.default_rng(0))
        self._future = future
        self._recorded: dict[object, OnPaths] = {}

    def open_year(self, f: Array, recruitment: Array) -> None:
        self._year = f, recruitment
        self._expected: dict[object, Array] = {}

    def _evaluated(self, key: object, expressions: Iterable[Value]) -> Array:
        if key not in self._recorded:
            self._recorded[key] = self._future.on_paths(ca.vertcat(ca.SX(0, 1), *expressions))
        if key not in self._expected:
            self._expected[key] = self._future.in_coming_year(self._recorded[key], *self._year)
        own: Array = self._expected[key][self._path]
        return own

    def drawn(self, path: int, random: np.random.Generator) -> list[dict[str, object] | None]:
        """What is new in each row, or None if it saw nothing."""
        self._path, self._random = path, random
        if isinstance(self.rows[0], IndexRow):
            return [{"observed": r.observed} if r.observed > 0 else None for r in self.indices()]
        if isinstance(self.rows[0], CompositionRow):
            by_key = {
                (row.sample, *map(vars(row).get, row.key)): row for row in self.compositions()
            }
            rows = cast(tuple[CompositionRow, ...], self.rows)
            return [{"by_size": by_key[r.sample, *map(vars(r).get, r.key)].by_size} for r in rows]
        if not self._catches:
            return [{} for _ in self.rows]
        ((name, (latest, predicted)),) = self._catches.items()
        true = self._evaluated(("catch", name), [predicted]).tolist()
        reported = (
            true if is_known(self._stock, latest[0]) else [r.observed for r in self.catches()]
        )
        return [
            {"observed": one} if taken > _LEAST_CATCH * (row.observed or 0.0) else None
            for row, taken, one in zip(latest, true, reported, strict=True)
        ]


class Observer:
    """Samples one true area as the assessed stock has lately been sampled."""

    def __init__(self, area: Area, routines: Sequence[Routine], seed: int, position: int) -> None:
        """Each of a stock's areas has its own `position`, and so its own random numbers."""
        self._area, self._seed, self._position = area, seed, position
        future, truth = cast(Dynamics, area.future), area.assessed.stock
        self._samplers = [
            (routine, _OnPath(future, counterparts(routine.rows, truth), routine.ahead))
            for routine in routines
            if routine.every
        ]

    def observe(self, f: Array, year: int, years_gone: int) -> list[list[Observation]]:
        """Each path's rows for the year that is open, if it is taken under this directed F."""
        for _, sampler in self._samplers:
            sampler.open_year(f, self._area.recruitment)
        return [self._rows(path, year, years_gone) for path in range(len(f))]

    def _rows(self, path: int, year: int, years_gone: int) -> list[Observation]:
        rows: list[Observation] = []
        for at, (routine, sampler) in enumerate(self._samplers):
            is_catch = isinstance(routine.rows[0], CatchRow)
            fished = {row.fleet for row in rows if isinstance(row, CatchRow)}
            is_closed = not is_catch and routine.fleets and routine.fleets.isdisjoint(fished)
            if is_closed or not routine.is_due(years_gone):
                continue
            # A stream for each observation, so that a closure leaves every other error as it was.
            key = (self._position, path, years_gone, at)
            random = np.random.default_rng(np.random.SeedSequence(self._seed, spawn_key=key))
            when = {"year": year + routine.ahead, "place": _SIMULATED}
            rows += [
                row.model_copy(update=when | new)
                for row, new in zip(routine.rows, sampler.drawn(path, random), strict=True)
                if new is not None
            ]
        return rows
