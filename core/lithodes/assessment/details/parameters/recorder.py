"""Pairs each parameter of a length-based stock with what it comes to, in the years that it acts."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from lithodes import maths
from lithodes.assessment.details.parameters.deviations import deviations_of
from lithodes.assessment.details.parameters.quantities import Quantities, Quantity
from lithodes.assessment.details.parameters.slots import Slot, in_words, slots_in
from lithodes.assessment.details.parameters.sources import Sources
from lithodes.assessment.details.parameters.table import ITSELF, Source
from lithodes.assessment.length_based import FittedStock
from lithodes.kinds.parameters import Change, Link, Number, Varying
from lithodes.kinds.settings import each_year
from lithodes.maths import Value
from lithodes.stocks.length_based.population import NaturalMortality
from lithodes.stocks.settings_tree import parameter_name

_IN_NO_BLOCK = -1
_LOG_MULTIPLIER = "log multiplier"
_EFFECTS = {"adds": "amount added", "multiplies": "multiplier", "exponential": _LOG_MULTIPLIER}
_EFFECTS_ON_LOG = {
    "replaces": "logarithm",
    "adds": _LOG_MULTIPLIER,
    "multiplies": "multiplier of the logarithm",
    "exponential": "log multiplier of the logarithm",
}


@dataclass(frozen=True)
class Recorded:
    """A row before the fit's numbers are known."""

    source: Source
    label: str
    unit: str
    estimated_as: str
    values: Sequence[tuple[Sequence[int], Value]]
    """Each with the years in which it holds."""
    remark: str = ""
    """Goes with the years."""
    yearly: bool = False


def _effect(change: Change, base: str) -> str:
    """What a change's number is. `base` is what the number that it changes is."""
    if change.acts == "replaces" and not change.on_log:
        return base
    effect = (_EFFECTS_ON_LOG if change.on_log else _EFFECTS)[change.acts]
    if base == ITSELF or base.startswith("value before"):
        return effect
    if effect == _EFFECTS["adds"] and base.startswith(("logarithm", "log ratio", _LOG_MULTIPLIER)):
        return _LOG_MULTIPLIER
    return f"{effect}, acting on the {base}"


def _outside(node: Varying, years: Iterable[int]) -> list[int]:
    covered = {year for block in node.blocks for year in each_year(block.years)}
    return [year for year in years if year not in covered]


class Recorder:
    def __init__(self, fitted: FittedStock) -> None:
        self._history, self._tape = fitted.model.history, fitted.model.tape
        self._years, self._steady = self._history.settings.years, self._tape.with_blocks_alone()
        self._quantities, self._sources = Quantities(self._history), Sources(fitted)

    def every(self) -> Iterator[Recorded]:
        settings = self._history.settings
        slots = sorted(slots_in(settings), key=lambda one: one.keys[0] == "initial")
        stages = (settings.mortality_of(one) for one in self._history.rates.stages)
        mortalities = {id(one): one for one in stages}
        for own in mortalities.values():
            inner = [slot for slot in slots if any(one is own for one in slot.owners)]
            yield from self._of_mortality(own, inner)
        for slot in slots:
            if mortalities.keys().isdisjoint(map(id, slot.owners)):
                yield from self._of_number(slot.path, slot.given, self._quantities.of(slot))
        for one in deviations_of(self._history):
            if source := self._sources.of_deviation(one.parameter, one.prior):
                words = one.label, one.unit, one.estimated_as
                yield Recorded(source, *words, [((), one.value)], one.years, yearly=True)

    def _of_mortality(self, own: NaturalMortality, slots: Sequence[Slot]) -> Iterator[Recorded]:
        """Its own blocks give the M of the smallest crab, so only larger ones need those years."""
        quantity, path = self._quantities.mortality(own), self._tape.path(own)
        usual = _outside(own, self._years)
        if own.rate_of and not any(slot.owners[-1] is own for slot in slots):
            status = f"same as the M of {self._quantities.crab_of_stage(own.rate_of)}"
            yield self._by_period(Source(path, status), quantity, usual)
        for slot in slots:
            years = usual if slot.owners[-1] is own else None
            yield from self._of_number(slot.path, slot.given, self._quantities.of(slot), years)
        yield from self._of_changes(path, own, replace(quantity, estimated_as=ITSELF))

    def _of_number(
        self,
        name: str,
        given: Number | float,
        quantity: Quantity,
        years: Sequence[int] | None = None,
    ) -> Iterator[Recorded]:
        years = self._years if years is None else years
        source = self._sources.of_number(name, given)
        usual = _outside(given, years) if isinstance(given, Varying) else years
        yield self._by_period(source, _as_given(quantity, given), usual)
        if isinstance(given, Varying):
            yield from self._of_changes(name, given, quantity)

    def _by_period(self, source: Source, quantity: Quantity, years: Sequence[int]) -> Recorded:
        steady, full = (tape.periods(quantity.scope) for tape in (self._steady, self._tape))
        periods: dict[object, list[int]] = {}
        for year in years:
            periods.setdefault(steady(year), []).append(year)
        values = [(own, quantity.at(self._steady, own[0])) for own in periods.values()]
        remark = "before yearly changes" * any(steady(year) != full(year) for year in years)
        if not years:
            values, remark = [([], quantity.at(self._steady, _IN_NO_BLOCK))], "outside its blocks"
        return Recorded(
            source, quantity.label, quantity.unit, quantity.estimated_as, values, remark
        )

    def _of_changes(self, path: str, node: Varying, quantity: Quantity) -> Iterator[Recorded]:
        def in_year(source: Source, how: str, year: int, yearly: bool) -> Recorded:
            values = [((), quantity.at(self._tape, year))]
            return Recorded(source, quantity.label, quantity.unit, how, values, str(year), yearly)

        for block in node.blocks:
            years = [year for year in each_year(block.years) if year in self._years]
            own = replace(quantity, estimated_as=_effect(block, quantity.estimated_as))
            name = parameter_name(f"{path}.blocks", block)
            yield from self._of_number(name, block, own, years or each_year(block.years))
        for link in node.links:
            yield from self._of_link(link, quantity)
        knots = zip(node.trend.knots, node.trend.log_values, strict=True) if node.trend else ()
        for at, (knot, given) in enumerate(knots, start=1):
            source = self._sources.of_number(f"{path}.trend.log_values[{at}]", given)
            effect = _effect(Change(years=(0, 0)), quantity.estimated_as)
            year = min(max(round(knot), self._years[0]), self._years[-1])
            yield in_year(source, f"{effect}, at the trend's knot in {knot:g}", year, False)
        for change in node.deviations:
            how = _effect(change, quantity.estimated_as)
            how = f"step in the {how}" if change.random_walk else how
            how += f", over {change.scale:g}" * (change.scale != 1)
            for year in each_year(change.years):
                if found := self._sources.of_deviation(f"{path}.deviations[{year}]"):
                    yield in_year(found, how, year, True)

    def _of_link(self, link: Link, quantity: Quantity) -> Iterator[Recorded]:
        effect = _effect(link, quantity.estimated_as)
        years = [year for year in each_year(link.years) if year in self._years]
        for slope in link.slopes:
            source = self._sources.of_number(self._tape.path(slope), slope)
            value, how, unit = self._tape.value(slope), ITSELF, ""
            covariate = in_words(slope.covariate) + f" to the power {slope.power}" * (
                slope.power > 1
            )
            if effect == _LOG_MULTIPLIER:
                words, value, how = "multiplier", maths.exp(value), "logarithm"
            elif effect == _EFFECTS["adds"]:
                words, unit = effect, quantity.unit
            else:
                words = f"slope of the {'value' if effect == ITSELF else effect}"
            label = f"{quantity.label}, {words} for each unit of {covariate}"
            how = f"log ratio to {slope.relative_to}" if slope.relative_to else how
            yield Recorded(source, label, unit, how, [(years, value)])


def _as_given(quantity: Quantity, given: Number | float) -> Quantity:
    """How a parameter is written can put it further from what it stands for."""
    how = quantity.estimated_as
    if isinstance(given, Number) and given.relative_to:
        ratio = f"log ratio to {given.relative_to}"
        how = ratio if how == ITSELF or how.startswith("value before") else f"{how}, as a {ratio}"
    return replace(quantity, estimated_as=how)
