"""A stock's life history and gear, year by year."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine.tape import Tape, column
from lithodes.engine.year import Gear, Molt
from lithodes.kinds import Growth, Selectivity
from lithodes.maths import Array, Value
from lithodes.parameters import Deviations
from lithodes.settings import Settings
from lithodes.spec import lookups
from lithodes.spec.fleets import LegalDiscards
from lithodes.spec.groups import Group
from lithodes.spec.length_based import LengthBasedStock
from lithodes.spec.population import NaturalMortality
from lithodes.spec.tables import HandlingRow
from lithodes.spec.vocabulary import Sex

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
        self._handling = {(r.fleet, r.year): r.handling_mortality for r in stock.rows(HandlingRow)}
        self._curves: dict[int, Callable[[int], Value]] = {}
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
        if id(node) not in self._curves:
            self._curves[id(node)] = self._tape.by_year(node, partial(self._checked, node, formula))
        return self._curves[id(node)](year)

    def _checked(
        self, node: Settings, formula: Callable[[SettingsT], Value], resolved: SettingsT
    ) -> Value:
        values = column(formula(resolved))
        shape = (len(self.sizes), len(self.sizes) if isinstance(node, Growth) else 1)
        if values.shape != shape:
            problem = f"the formula gave values of shape {values.shape}, not {shape}"
            raise self._stock.fault(self._tape.path(node), problem)
        return ca.sparsify(values).T if isinstance(node, Growth) else values

    def natural_mortality(self, stage: Group, year: int) -> Value:
        biology = self._settings.sexes[stage.sex]
        own = biology.immature_mortality if stage.maturity == "immature" else None
        return self._curve(own or biology.natural_mortality, self._mortality_at_size, year)

    def _mortality_at_size(self, mortality: NaturalMortality) -> Value:
        rates = [mortality.rate] * len(self.sizes)
        for step in mortality.by_size:
            first = self.sizes.holding(step.from_size)
            rates[first:] = [step.rate] * (len(rates) - first)
        return maths.join(rates) * maths.exp(mortality.log_multiplier)

    def molt(self, sex: Sex, year: int) -> Molt:
        biology, sizes = self._settings.sexes[sex], self.sizes
        maturing = biology.maturing
        return Molt(
            probability=self._curve(biology.molt, lambda curve: curve.at(sizes), year),
            growth=self._curve(biology.growth, lambda curve: curve.matrix(sizes), year),
            maturing=maturing and self._curve(maturing, lambda curve: curve.at(sizes), year),
            terminal=self._settings.population.terminal_molt,
        )

    def recruit_sizes(self, sex: Sex, year: int) -> Value:
        curve = self._settings.sexes[sex].recruit_sizes
        return self._curve(curve, lambda resolved: resolved.shares(self.sizes), year)

    def weight(self, group: Group, year: int) -> Array:
        return self._weights[group.stage][year]

    def mature_share(self, group: Group) -> Array:
        """By size. A model that follows maturity knows it; any other takes the sizes table's."""
        if group.maturity == "all":
            return self.mature[group.sex]
        return np.full(len(self.sizes), float(group.maturity == "mature"))

    def selectivity(self, fleet: str, sex: Sex, year: int) -> Value:
        return self._fleet_curve(fleet, "selectivity", sex, year)

    def retention(self, fleet: str, sex: Sex, year: int) -> Value:
        settings = self._settings.fleets[fleet]
        legal_years, discards = settings.keeps_all_legal, settings.legal_discards
        if legal_years and legal_years[0] <= year <= legal_years[1]:
            curve = self._all_legal[sex]
        else:
            curve = self._fleet_curve(fleet, "retention", sex, year)
        if discards is None or year not in self.legal_discard_deviations[fleet]:
            return curve
        deviation = discards.scale * self.legal_discard_deviations[fleet][year]
        kept = maths.logistic(self._tape.value(discards.logit_kept, year) + deviation)
        return self._lowered_retention.setdefault((fleet, sex, year), curve * kept)

    def _fleet_curve(self, name: str, role: str, sex: Sex, year: int) -> Value:
        fleet = self._settings.fleets[name]
        own: Selectivity | None = getattr(fleet, f"female_{role}") if sex == "female" else None
        if curve := own or getattr(fleet, role):
            return self._curve(curve, lambda resolved: resolved.at(self.sizes), year)
        other = getattr(fleet, f"{role}_of")
        return self._fleet_curve(other, role, sex, year) if other else 0.0

    def gear(self, name: str, sex: Sex, year: int) -> Gear:
        selectivity, retention = self.selectivity(name, sex, year), self.retention(name, sex, year)
        key = (name, id(selectivity), id(retention), self._handling.get((name, year)))
        if key not in self._gears:
            self._gears[key] = self.gear_with(name, year, selectivity, retention)
        return self._gears[key]

    def gear_with(self, name: str, year: int, selectivity: Value, retention: Value) -> Gear:
        fleet = self._settings.fleets[name]
        handling = self._handling.get((name, year), fleet.handling_mortality)
        landed = retention if fleet.lands_catch else 0.0
        return Gear(selectivity, retention, selectivity * (landed + (1 - landed) * handling))
