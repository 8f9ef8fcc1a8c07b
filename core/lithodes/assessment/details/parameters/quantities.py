"""What each parameter of a length-based stock stands for, as an expression of the model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import casadi as ca

from lithodes import maths
from lithodes.assessment.details.parameters.slots import Slot, in_words, on_natural_scale
from lithodes.assessment.details.parameters.table import ITSELF, SCALES
from lithodes.engine.history import History
from lithodes.engine.mortality import MortalityRates
from lithodes.engine.tape import Tape, column
from lithodes.kinds import RecruitSizes, Selectivity
from lithodes.kinds.fishing import Drop
from lithodes.maths import Value
from lithodes.results.tables import PER_YEAR
from lithodes.stocks.length_based.fleets import Fishing
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.population import Initial, MortalityStep, NaturalMortality

_TOPICS = {
    "initial": "initial numbers",
    "molt": "molting",
    "indices": "index",
    "compositions": "sizes",
    "parameters": "shared",
}


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str
    estimated_as: str
    """How the parameter in its slot stands to it."""
    at: Callable[[Tape, int], Value]
    """In a year. A tape may leave out some of the changes over time."""
    scope: Any
    """The settings whose changes over time can change it."""


def crab_in_words(group: Group) -> str:
    shell = f"{group.shell}-shell" if group.shell != "all" else "all"
    return " ".join(word for word in (group.maturity, shell, f"{group.sex}s") if word != "all")


class Quantities:
    def __init__(self, history: History) -> None:
        self._history, self._settings = history, history.settings
        self._sizes = history.settings.sizes
        self._mortality = cache(lambda tape: MortalityRates(history.settings, tape))
        self._curves: dict[tuple[int, int], Callable[[int], Value]] = {}

    def of(self, slot: Slot) -> Quantity:
        """Most are the parameter alone, or its inverse logarithm or logit."""
        meaning, owner = slot.meaning, slot.owners[-1]
        alone = Quantity(
            self._label(slot),
            meaning.unit,
            SCALES[meaning.scale],
            lambda tape, year: on_natural_scale(tape.value(slot.given, year), meaning),
            slot.given,
        )
        if isinstance(owner, NaturalMortality | MortalityStep) and self._is_in_use(slot):
            return self._of_mortality(slot)
        if isinstance(owner, Fishing):
            return self._of_fishing(slot, owner)
        if isinstance(owner, Initial) and slot.field == "log_numbers":
            return self._of_first_numbers(slot, owner)
        if slot.path in ("recruitment.log_mean", "recruitment.stock_recruit.log_unfished"):
            in_total, is_halved = self._history.in_total, self._history.in_total(0.0) > 1
            return replace(
                alone,
                estimated_as="logarithm, for one sex" if is_halved else alone.estimated_as,
                at=lambda tape, year: in_total(tape.value(slot.given, year)),
            )
        if isinstance(owner, Drop):
            on_curve = self._on_curve(alone, slot.owners[-2], self._sizes.holding(owner.above) + 1)
            return replace(on_curve, estimated_as="multiple of the class below")
        if meaning.by_class and isinstance(owner, Selectivity | RecruitSizes):
            return self._on_curve(alone, owner, slot.position or 0)
        return alone

    def _class(self, position: int) -> str:
        return f"{self._sizes.breaks[position]:g}-{self._sizes.breaks[position + 1]:g} mm"

    def _label(self, slot: Slot) -> str:
        """As "selectivity, pot, males: size at 50%"."""
        section, *rest = map(str, slot.holder or (slot.field,))
        if section in self._settings.sexes:
            about = [_TOPICS.get(rest[0], in_words(rest[0])), f"{section}s"]
        elif section == "fleets":
            role = rest[1].removeprefix("female_")
            about = [in_words(role), in_words(rest[0]), self._crab_of_gear(*rest[:2])]
        elif section in ("catch", "indices", "compositions"):
            about = [_TOPICS.get(section, section), in_words(rest[0])]
        else:
            about = [in_words(_TOPICS.get(section, section), *rest)]
        words = slot.meaning.words
        if (at := slot.position) is not None:
            knots = getattr(slot.owners[-1], "knots", ())
            if slot.meaning.by_class and at < len(self._sizes):
                words += f" at {self._class(at)}"
            else:
                words += f" at {knots[at]:g} mm" if at < len(knots) else f" {at + 1}"
        return f"{', '.join(filter(None, about))}: {words}"

    def _crab_of_gear(self, fleet: str, key: str) -> str:
        own = self._settings.fleets[fleet]
        if key not in ("selectivity", "retention"):
            return "females" if key.startswith("female_") else ""
        is_shared = not (getattr(own, f"female_{key}") or getattr(own, f"female_{key}_of"))
        return "both sexes" if self._settings.female and is_shared else "males"

    def _on_curve(self, alone: Quantity, curve: Any, position: int) -> Quantity:
        """A curve may rescale the values that it is given."""

        def formula(resolved: Any) -> Value:
            is_gear = isinstance(resolved, Selectivity)
            return column((resolved.at if is_gear else resolved.shares)(self._sizes))

        def at(tape: Tape, year: int) -> Value:
            if (key := (id(tape), id(curve))) not in self._curves:
                self._curves[key] = tape.by_year(curve, formula)
            return self._curves[key](year)[position]

        how = "value" if alone.estimated_as == ITSELF else alone.estimated_as
        return replace(alone, estimated_as=f"{how} before rescaling", at=at, scope=curve)

    def _stages(self, own: NaturalMortality) -> list[Group]:
        return [
            one for one in self._history.rates.stages if self._settings.mortality_of(one) is own
        ]

    def mortality(self, own: NaturalMortality, step: MortalityStep | None = None) -> Quantity:
        """Of the smallest crab, or of those from a step upward."""
        stages = self._stages(own)
        crab = crab_in_words(stages[0] if len(stages) == 1 else Group(stages[0].sex))
        position = self._sizes.holding(step.from_size) if step else 0
        if own.by_size:
            edge = self._sizes.breaks[self._sizes.holding((step or own.by_size[0]).from_size)]
            crab += f" {'from' if step else 'under'} {edge:g} mm"

        def at(tape: Tape, year: int) -> Value:
            rates = self._mortality(tape).at(stages[0], year)
            return rates[min(position, rates.numel() - 1)]

        return Quantity(
            f"M, {crab}", PER_YEAR, "value before multipliers", at, (*self._followed(own),)
        )

    def _followed(self, own: NaturalMortality) -> Iterator[NaturalMortality]:
        yield own
        if own.changes_with:
            yield from self._followed(self._settings.mortality_of(self._stage(own.changes_with)))

    def _stage(self, name: str) -> Group:
        return next(one for one in self._history.rates.stages if one.name == name)

    def crab_of_stage(self, name: str) -> str:
        return crab_in_words(self._stage(name))

    def _is_in_use(self, slot: Slot) -> bool:
        return any(self._stages(one) for one in slot.owners if isinstance(one, NaturalMortality))

    def _of_mortality(self, slot: Slot) -> Quantity:
        own = next(one for one in slot.owners if isinstance(one, NaturalMortality))
        step = slot.owners[-1] if isinstance(slot.owners[-1], MortalityStep) else None
        found = self.mortality(own, step)
        if slot.field == "rate":
            return found
        if own.rate_of and not step:
            ratio = f"log ratio to the M of {self.crab_of_stage(own.rate_of)}"
            return replace(found, estimated_as=ratio)
        return replace(found, estimated_as="log multiplier")

    def _of_fishing(self, slot: Slot, fishing: Fishing) -> Quantity:
        is_female = slot.field == "female_log_offset"
        logs = (fishing.log_mean_f, fishing.female_log_offset)[: 1 + is_female]
        return Quantity(
            f"F, {in_words(slot.keys[1])}, {'females' if is_female else 'males'}: "
            "mean before deviations",
            PER_YEAR,
            "log ratio to the F on males" if is_female else "logarithm",
            lambda tape, year: maths.exp(maths.add(tape.value(one, year) for one in logs)),
            logs,
        )

    def _of_first_numbers(self, slot: Slot, initial: Initial) -> Quantity:
        settings, position = self._settings, slot.position or 0
        group = next(one for one in settings.groups if one.name == slot.keys[2])
        numbers = self._history.numbers(settings.years[0], settings.calendar.names[0])
        return Quantity(
            f"initial numbers, {crab_in_words(group)} at {self._class(position)}",
            "numbers",
            "logarithm" if initial.log_total is None else "logarithm before rescaling",
            lambda _tape, _year: ca.SX(numbers[group])[position],
            (),
        )
