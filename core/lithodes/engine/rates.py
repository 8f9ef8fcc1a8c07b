"""A stock's life history and gear, year by year."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar, cast

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine.mortality import MortalityRates
from lithodes.engine.tape import Tape, column
from lithodes.engine.year import Gear, Molt
from lithodes.kinds import Growth
from lithodes.kinds.parameters import Deviations
from lithodes.kinds.settings import Settings
from lithodes.maths import Array, Value
from lithodes.stocks.length_based import lookups
from lithodes.stocks.length_based.fleets import LegalDiscards
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import HandlingRow
from lithodes.stocks.length_based.vocabulary import Role, Sex

SettingsT = TypeVar("SettingsT", bound=Settings)


class Rates:
    """Each curve is recorded once for each period, and the same object serves all its years."""

    def __init__(self, stock: LengthBasedStock, tape: Tape) -> None:
        self._stock, self._tape = stock, tape
        self._settings = settings = stock.settings
        self.sizes = settings.sizes
        self.groups = settings.groups
        self.stages = tuple(dict.fromkeys(group.stage for group in self.groups))
        self.season_shares = lookups.season_shares(stock)
        self.mature = {sex: lookups.at_size(stock, sex, "mature") for sex in settings.sexes}
        self.legal = {sex: lookups.at_size(stock, sex, "legal") for sex in settings.sexes}
        self._all_legal = {sex: column(shares) for sex, shares in self.legal.items()}
        self._weights = {stage: lookups.weights(stock, stage) for stage in self.stages}
        self._weight_columns: dict[bytes, Value] = {}
        self._handling = {(r.fleet, r.year): r.handling_mortality for r in stock.rows(HandlingRow)}
        self._curves: dict[int, Callable[[int], Value]] = {}
        self.recorded_curves: list[tuple[str, Value]] = []
        """By path, each period's values of every curve but growth."""
        self._given = {
            key: self._as_step(column(rows)) if rows.ndim == 2 else column(rows)
            for key, rows in lookups.given_curves(stock).items()
        }
        self.mortality = MortalityRates(settings, tape)
        self._mortality_columns: dict[int, Value] = {}
        self._nested: dict[tuple[int, int], Value] = {}
        self._gears: dict[tuple[object, ...], Gear] = {}
        self._lowered_retention: dict[tuple[str, Sex, int], Value] = {}
        self.legal_discard_deviations = {
            name: self._declare_legal_discards(name, fleet.legal_discards)
            for name, fleet in settings.fleets.items()
            if fleet.legal_discards
        }

    def _declare_legal_discards(self, fleet: str, discards: LegalDiscards) -> dict[int, Value]:
        years = [year for year in discards.years if year in self._settings.years]
        labels = [f"fleets.{fleet}.legal_discards.deviations[{year}]" for year in years]
        deviations = self._tape.deviations(Deviations(bounds=discards.bounds), years, labels)
        return dict(zip(years, deviations, strict=True))

    def _curve(self, node: SettingsT, formula: Callable[[SettingsT], Value], year: int) -> Value:
        if (given := self._given.get((self._tape.path(node), year))) is not None:
            return given
        if id(node) not in self._curves:
            self._curves[id(node)] = self._tape.by_year(node, partial(self._checked, node, formula))
        return self._curves[id(node)](year)

    def _checked(
        self, node: Settings, formula: Callable[[SettingsT], Value], resolved: SettingsT
    ) -> Value:
        values, path = column(formula(resolved)), self._tape.path(node)
        shape = (len(self.sizes), 1)
        if isinstance(node, Growth):
            shape = (len(self._settings.sizes_of(cast(Sex, path.partition(".")[0]))),) * 2
        if values.shape != shape:
            problem = f"the formula gave values of shape {values.shape}, not {shape}"
            raise self._stock.fault(path, problem)
        if isinstance(node, Growth):
            return self._as_step(values)
        self.recorded_curves.append((path, values))
        return values

    def _as_step(self, growth: Value) -> Value:
        """The matrix that multiplies a column of numbers in all the model's classes."""
        unreached = len(self.sizes) - growth.shape[0]
        return ca.diagcat(ca.sparsify(growth).T, ca.SX(unreached, unreached))

    def natural_mortality(self, stage: Group, year: int) -> Value:
        """As a whole column. The dynamics take the cheaper `mortality.at`."""
        rate = self.mortality.at(stage, year)
        return self._mortality_columns.setdefault(id(rate), rate + ca.SX.zeros(len(self.sizes)))

    def mature_male_mortality(self) -> Value:
        """Of the smallest class, before any change over time."""
        males = (one for one in self.stages if one.is_among("male", "mature"))
        return self.mortality.base(next(males))

    def growth(self, sex: Sex, year: int) -> Value:
        sizes = self._settings.sizes_of(sex)
        return self._curve(self._settings.sexes[sex].growth, lambda one: one.matrix(sizes), year)

    def molt(self, sex: Sex, year: int) -> Molt:
        biology, sizes = self._settings.sexes[sex], self.sizes
        maturing = biology.maturing
        return Molt(
            probability=self._curve(biology.molt, lambda curve: curve.at(sizes), year),
            growth=self.growth(sex, year),
            maturing=maturing and self._curve(maturing, lambda curve: curve.at(sizes), year),
            terminal=self._settings.population.terminal_molt,
        )

    def recruit_sizes(self, sex: Sex, year: int) -> Value:
        curve = self._settings.sexes[sex].recruit_sizes
        return self._curve(curve, lambda resolved: resolved.shares(self.sizes), year)

    def weight(self, group: Group, year: int) -> Array:
        return self._weights[group.stage][year]

    def weighed(self, crab: Value, group: Group, year: int, share: Array | float = 1.0) -> Value:
        """By size, the biomass of a share of the crab."""
        weights = self.weight(group, year) * share
        # CasADi is slow to read an array, and most years have the same.
        if (key := weights.tobytes()) not in self._weight_columns:
            self._weight_columns[key] = column(weights)
        return crab * self._weight_columns[key]

    def mature_share(self, group: Group) -> Array:
        """By size. A model that follows maturity knows it; any other takes the sizes table's."""
        if group.maturity == "all":
            return self.mature[group.sex]
        return np.full(len(self.sizes), float(group.maturity == "mature"))

    def spawning_share(self, group: Group) -> Array:
        """By size, how much of a group's biomass counts in MMB."""
        population, share = self._settings.population, self.mature_share(group)
        if population.functional_maturity and group.maturity == "mature":
            share = self.mature[group.sex]
        males = population.male_weight_in_mmb
        return share * (males if group.sex == "male" else 1 - males)

    def selectivity(self, fleet: str, sex: Sex, year: int) -> Value:
        own = self.fleet_curve(fleet, "selectivity", sex, year)
        if (outer := self._settings.fleets[fleet].within) is None:
            return own
        available = self.selectivity(outer, sex, year)
        if (key := (id(own), id(available))) not in self._nested:
            self._nested[key] = own * available
        return self._nested[key]

    def retention(self, fleet: str, sex: Sex, year: int) -> Value:
        settings = self._settings.fleets[fleet]
        legal_years, discards = settings.keeps_all_legal, settings.legal_discards
        if legal_years and legal_years[0] <= year <= legal_years[1]:
            curve = self._all_legal[sex]
        else:
            curve = self.fleet_curve(fleet, "retention", sex, year)
        if discards is None or year not in self.legal_discard_deviations[fleet]:
            return curve
        deviation = discards.scale * self.legal_discard_deviations[fleet][year]
        kept = maths.logistic(self._tape.value(discards.logit_kept, year) + deviation)
        return self._lowered_retention.setdefault((fleet, sex, year), curve * kept)

    def fleet_curve(self, name: str, role: Role, sex: Sex, year: int) -> Value:
        """Before it is nested in another fleet's, or lowered for legal discards."""
        curve = self._settings.fleets[name].curve(role, sex)
        if isinstance(curve, str):
            return self.fleet_curve(curve, role, sex, year)
        return self._curve(curve, lambda one: one.at(self.sizes), year) if curve else 0.0

    def gear(self, name: str, sex: Sex, year: int) -> Gear:
        selectivity, retention = self.selectivity(name, sex, year), self.retention(name, sex, year)
        key = (
            name,
            self._settings.fleets[name].lands(sex),
            id(selectivity),
            id(retention),
            self._handling.get((name, year)),
        )
        if key not in self._gears:
            self._gears[key] = self.gear_with(name, sex, year, selectivity, retention)
        return self._gears[key]

    def gear_with(
        self, name: str, sex: Sex, year: int, selectivity: Value, retention: Value
    ) -> Gear:
        fleet = self._settings.fleets[name]
        handling = self._handling.get((name, year), fleet.handling_mortality)
        landed = retention if fleet.lands(sex) else 0.0
        return Gear(selectivity, retention, selectivity * (landed + (1 - landed) * handling))
