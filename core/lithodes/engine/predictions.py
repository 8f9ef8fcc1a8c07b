"""What the model expects each observation to be."""

from typing import NamedTuple

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.year import Molt
from lithodes.maths import Value
from lithodes.spec.groups import Group
from lithodes.spec.lookups import by_series
from lithodes.spec.tables import CatchRow, CompositionRow, IndexRow, Sighting, TagRow


def _present(history: History, row: Sighting, group: Group, crab: Value) -> Value:
    """Of a season's starting numbers, those still there at the moment of a sighting."""
    if row.timing:
        season = history.season(row.year, row.season)
        crab = crab * season.removals.available(season.mortality(group), row.timing)
    if row.delay:
        crab = crab * maths.exp(-row.delay * history.rates.natural_mortality(group.stage, row.year))
    return crab


def _measured(history: History, row: CatchRow | IndexRow, group: Group, crab: Value) -> Value:
    if row.measure == "numbers":
        return maths.total(crab)
    return ca.dot(crab, history.rates.weight(group, row.year))


def _of_maturity(history: History, row: Sighting, group: Group, crab: Value) -> Value:
    if row.maturity == "all":
        return crab
    mature = history.rates.mature_share(group)
    return crab * (mature if row.maturity == "mature" else 1 - mature)


class CatchSeries(NamedTuple):
    """The observed rows of a series of catches, and a column of their predictions."""

    rows: list[CatchRow]
    predicted: Value


def catches(history: History) -> dict[str, CatchSeries]:
    observed = by_series(row for row in history.stock.rows(CatchRow) if row.observed is not None)
    return {
        name: CatchSeries(rows, maths.join(_catch(history, row) for row in rows))
        for name, rows in observed.items()
    }


def _catch(history: History, row: CatchRow) -> Value:
    season = history.season(row.year, row.season)
    effort, caught = season.fishing[row.fleet], []
    for group in season.numbers:
        if group.is_among(row.sex):
            selected = season.exposed(group) * effort.gear[group.sex].takes(row.component)
            caught.append(effort.f[group.sex] * _measured(history, row, group, selected))
    return maths.add(caught)


def _landed(history: History, row: IndexRow, group: Group) -> Value:
    """By size, what the row's fleet retains in the whole year."""
    seasons = history.years[row.year].seasons.values()
    return maths.add(
        one.caught(row.fleet, group, "retained") for one in seasons if row.fleet in one.fishing
    )


def index(history: History, row: IndexRow) -> Value:
    series, rates, seen = history.settings.indices[row.series], history.rates, []
    for group, crab in history.numbers(row.year, row.season).items():
        if group.is_among(row.sex, row.maturity):
            taken = rates.gear(row.fleet, group.sex, row.year).takes(row.component)
            crab = _present(history, row, group, crab) * taken
            if series.less_catch:
                crab = crab - series.less_catch * _landed(history, row, group)
            if series.legal_only:
                crab = crab * rates.legal[group.sex]
            seen.append(_measured(history, row, group, _of_maturity(history, row, group, crab)))
    return history.tape.value(series.catchability, row.year) * maths.add(seen)


def crab_at_size(history: History, row: CompositionRow) -> Value:
    """In proportion to the crab that one row of a composition samples."""
    series = history.settings.compositions[row.series]
    seen = []
    for group, crab in history.numbers(row.year, row.season).items():
        if group.is_among(row.sex, row.maturity, row.shell):
            if series.taken == "during_season":
                crab = history.season(row.year, row.season).exposed(group)
            else:
                crab = _present(history, row, group, crab)
            gear = history.rates.gear(row.fleet, group.sex, row.year)
            taken = gear.takes(row.component)
            if row.component == "discarded":
                taken = taken + series.discard_offset * gear.selectivity
            seen.append(_of_maturity(history, row, group, crab) * taken)
    return maths.add(seen)


class TagReturns:
    """The sizes at which tagged crab come back, under the first year's molting and growth."""

    def __init__(self, history: History) -> None:
        self._rates = history.rates
        self._first_year = history.settings.years[0]
        self._at_liberty: dict[tuple[object, ...], Value] = {}
        self._recaptures: dict[tuple[object, ...], Value] = {}

    def _sizes_after(self, row: TagRow, released: int, years: int) -> Value:
        key = (row.sex, released, years)
        if key not in self._at_liberty:
            if years == 0:
                crab = ca.SX.eye(len(self._rates.sizes))[:, released]
            else:
                molt: Molt = self._rates.molt(row.sex, self._first_year)
                crab = self._sizes_after(row, released, years - 1)
                molting = crab * molt.probability
                crab = crab - molting + ca.mtimes(molt.growth, molting)
            self._at_liberty[key] = crab
        return self._at_liberty[key]

    def recapture_sizes(self, row: TagRow) -> Value:
        """The chance of each size class, for a recapture like this one."""
        released = self._rates.sizes.holding(row.release_size)
        selectivity = self._rates.selectivity(row.fleet, row.sex, row.year)
        key = (row.sex, released, row.years_at_liberty, id(selectivity))
        if key not in self._recaptures:
            caught = self._sizes_after(row, released, row.years_at_liberty) * selectivity
            self._recaptures[key] = ca.densify(caught / maths.total(caught))
        return self._recaptures[key]

    def probability(self, row: TagRow) -> Value:
        return self.recapture_sizes(row)[self._rates.sizes.holding(row.recapture_size)]
