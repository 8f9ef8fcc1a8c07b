"""What the model expects each observation to be."""

from collections.abc import Sequence
from typing import NamedTuple

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine.history import History
from lithodes.maths import Value
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.lookups import by_series
from lithodes.stocks.length_based.tables import (
    CatchRow,
    CompositionRow,
    IncrementRow,
    IndexRow,
    Sighting,
    TagRow,
)
from lithodes.stocks.length_based.vocabulary import Sex


def _dying_as(group: Group, as_if_mature: bool) -> Group:
    is_taken_as_mature = as_if_mature and group.maturity == "immature"
    return group._replace(maturity="mature") if is_taken_as_mature else group


def _present(history: History, row: Sighting, group: Group, crab: Value) -> Value:
    """Of a season's starting numbers, those still there at the moment of a sighting."""
    if row.timing:
        season = history.season(row.year, row.season)
        left = season.removals.available(season.mortality(group), row.timing)
        calendar, rates = history.settings.calendar, history.rates
        if calendar.index_takes_catch_from == "opening" and isinstance(row, IndexRow):
            before = sum(rates.season_shares[row.year][: calendar.names.index(row.season)])
            left = 1 - (1 - left) * maths.exp(-before * rates.mortality.at(group.stage, row.year))
        crab = crab * left
    if row.delay:
        crab = crab * maths.exp(-row.delay * history.rates.mortality.at(group.stage, row.year))
    return crab


def _measured(history: History, row: IndexRow, group: Group, crab: Value) -> Value:
    is_counted = row.measure == "numbers"
    return maths.total(crab if is_counted else history.rates.weighed(crab, group, row.year))


def _of_maturity(history: History, row: Sighting, group: Group, crab: Value) -> Value:
    if row.maturity in ("all", group.maturity):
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
    f = history.season(row.year, row.season).fishing[row.fleet].f
    return maths.add(f[sex] * caught for sex, caught in history.catch_rates.of(row).items())


def catches_from_effort(
    history: History, series: str
) -> tuple[list[CatchRow], Value, Value] | None:
    """The rows with effort and no catch, the catch that their effort implies, and the model's.

    F per unit of effort is its geometric mean over the rows that have both.
    """
    rows = [row for row in history.stock.rows(CatchRow) if row.series == series and row.effort]
    gaps = [row for row in rows if row.observed is None]
    if not gaps:
        return None

    def at_effort(row: CatchRow) -> Value:
        return row.effort * maths.add(history.catch_rates.of(row).values())

    ratios = [_catch(history, row) / at_effort(row) for row in rows if row.observed is not None]
    f_per_effort = maths.exp(maths.total(maths.log(maths.join(ratios))) / len(ratios))
    implied = f_per_effort * maths.join(map(at_effort, gaps))
    return gaps, implied, maths.join(_catch(history, row) for row in gaps)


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
            crab = _present(history, row, _dying_as(group, series.as_if_mature), crab) * taken
            if series.less_catch:
                crab = crab - series.less_catch * _landed(history, row, group)
            if series.legal_only:
                crab = crab * rates.legal[group.sex]
            seen.append(_measured(history, row, group, _of_maturity(history, row, group, crab)))
    return history.tape.value(series.catchability, row.year) * maths.add(seen)


def _sampled(history: History, row: CompositionRow) -> dict[Sex, Value]:
    """By size, the crab among which the gear of one row of a composition selects."""
    series = history.settings.compositions[row.series]
    # Groups that die alike are added up first, which halves the work.
    alike: dict[Group, list[Value]] = {}
    for group, crab in history.numbers(row.year, row.season).items():
        if group.is_among(row.sex, row.maturity, row.shell):
            stage = _dying_as(group.stage, series.as_if_mature)
            alike.setdefault(stage, []).append(_of_maturity(history, row, group, crab))
    by_sex: dict[Sex, list[Value]] = {}
    for stage, parts in alike.items():
        if series.taken != "during_season":
            crab = _present(history, row, stage, maths.add(parts))
        elif row.maturity == row.shell == "all" and not series.as_if_mature:
            crab = history.season(row.year, row.season).exposed(stage)
        else:
            crab = maths.add(parts) * history.season(row.year, row.season).exposed_share(stage)
        by_sex.setdefault(stage.sex, []).append(crab)
    return {sex: maths.add(parts) for sex, parts in by_sex.items()}


def crab_at_size(history: History, row: CompositionRow) -> Value:
    """In proportion to the crab that one row of a composition samples."""
    series, seen = history.settings.compositions[row.series], []
    for sex, crab in _sampled(history, row).items():
        if series.taken == "during_season" and series.by_f:
            effort = history.season(row.year, row.season).fishing.get(row.fleet)
            crab = crab * effort.f[sex] if effort else crab
        gear = history.rates.gear(row.fleet, sex, row.year)
        taken = gear.takes(row.component)
        if row.component == "discarded" and series.discard_offset:
            taken = taken + series.discard_offset * gear.selectivity
        seen.append(crab * taken)
    if row.catchability_of is None:
        return maths.add(seen)
    catchability = history.settings.indices[row.catchability_of].catchability
    return history.tape.value(catchability, row.year) * maths.add(seen)


def increments(history: History, rows: Sequence[IncrementRow]) -> tuple[Value, Value | None]:
    """Each row's mean increment and, for a gamma likelihood, its scale."""
    settings = history.settings
    is_gamma = settings.increments.likelihood == "gamma"
    mean, scale = ca.SX.zeros(len(rows)), ca.SX.zeros(len(rows))
    for sex, biology in settings.sexes.items():
        if own := [at for at, row in enumerate(rows) if row.sex == sex]:
            growth = history.tape.resolved(biology.growth, settings.years[0])
            try:
                mean[own] = growth.mean_increment(np.array([rows[at].premolt_size for at in own]))
                scale[own] = growth.gamma_scale() if is_gamma else 0.0
            except ValueError as failure:
                problem = f"cannot be fitted to the increments table: {failure}"
                raise history.stock.fault(f"{sex}.growth", problem) from None
    return mean, scale if is_gamma else None


class TagReturns:
    """The sizes at which tagged crab come back, under the first year's chance of molting."""

    def __init__(self, history: History) -> None:
        self._rates = history.rates
        self._first_year = history.settings.years[0]
        self._at_liberty: dict[tuple[object, ...], Value] = {}
        self._recaptures: dict[tuple[object, ...], Value] = {}

    def _sizes_after(self, row: TagRow, released: int, years: int) -> Value:
        key = (row.sex, row.growth_year, released, years)
        if key not in self._at_liberty:
            if years == 0:
                crab = ca.SX.eye(len(self._rates.sizes))[:, released]
            else:
                probability = self._rates.molt(row.sex, self._first_year).probability
                growth = self._rates.growth(row.sex, row.growth_year or self._first_year)
                crab = self._sizes_after(row, released, years - 1)
                molting = crab * probability
                crab = crab - molting + ca.mtimes(growth, molting)
            self._at_liberty[key] = crab
        return self._at_liberty[key]

    def recapture_sizes(self, row: TagRow) -> Value:
        """The chance of each size class, for a recapture like this one."""
        released = self._rates.sizes.holding(row.release_size)
        selectivity = self._rates.selectivity(row.fleet, row.sex, row.year)
        key = (row.sex, row.growth_year, released, row.years_at_liberty, id(selectivity))
        if key not in self._recaptures:
            caught = self._sizes_after(row, released, row.years_at_liberty) * selectivity
            self._recaptures[key] = ca.densify(caught / maths.total(caught))
        return self._recaptures[key]

    def probability(self, row: TagRow) -> Value:
        return self.recapture_sizes(row)[self._rates.sizes.holding(row.recapture_size)]
