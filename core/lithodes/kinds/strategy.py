"""How the State turns abundance into a total allowable catch."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.kinds.abundance import Abundance, Scales
from lithodes.kinds.settings import Method
from lithodes.kinds.validation import validate
from lithodes.maths import Value
from lithodes.results import Finding, Step


@dataclass
class Worksheet:
    """Keeps each figure of a calculation, and what a reader should know about it."""

    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    areas: dict[str, Value] = field(default_factory=dict)
    """The catch of each area, for a strategy that sets several TACs and returns their sum."""
    says_unconfirmed: bool = False

    def unconfirmed(self, parts: str) -> None:
        """Say which parts of the rule were not read in the regulation itself."""
        self.notes.append(f"What is unconfirmed: {parts}.")
        self.says_unconfirmed = True

    def add(self, name: str, value: Value, unit: str = "", how: str = "") -> Value:
        # A projection passes a value for each path, and has no use for the steps.
        if np.ndim(value) == 0:
            self.steps.append(Step(name, float(value), unit, how))
        return value

    def add_weight(self, name: str, weight: Value, units: Scales) -> None:
        """One crab's weight: in pounds, if the stock's units can be trusted."""
        try:
            self.add(name, weight * units.pounds() / units.crab(), "lb")
        except ValueError:
            self.add(name, weight, f"{units.biomass} per {units.numbers}")

    def add_catch(self, catch: Value, units: Scales, how: str) -> Value:
        """The strategy's last figure."""
        self.add("Catch by the strategy", catch, units.biomass, how)
        with suppress(ValueError):
            self.add("Catch by the strategy, in pounds", catch * units.pounds(), "lb")
        return catch


class HarvestStrategy(Method):
    """A state harvest strategy, which turns abundance into a total allowable catch (TAC).

    If it is written with NumPy, a projection runs it on all paths at once, which is faster.

    Example: management.strategy = ...
    """

    kind: ClassVar[str] = "harvest_strategy"
    known_as: ClassVar[tuple[str, ...]] = ()
    """Phrases. It is the default for a stock whose title and file name hold all of one's words."""
    gives_way: ClassVar[bool] = False
    """Other stocks' titles use its phrases too, so any other strategy that fits comes first."""
    calendar_years: ClassVar[bool] = False
    """Its fishery's seasons are named for one year, as 2025 and not 2025/26."""

    def check_inputs(self) -> None:
        """Raise ValueError if it lacks a setting that can wait until a TAC is asked for."""

    def check_future(self) -> None:
        """Raise ValueError if its inputs are for one season alone, so it cannot be projected."""

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        """Retained catch in the stock's unit of biomass, before any cap at the ABC."""
        raise NotImplementedError

    def allocation(self, tac: float) -> Mapping[str, float]:
        """Who may catch how much of a TAC."""
        return {"IFQ": 0.9 * tac, "CDQ": 0.1 * tac}


class UnusableStrategy(HarvestStrategy):
    """What a stock says of its strategy, where that has a fault. Only a TAC is stopped by it."""

    name = "unusable"

    written: dict[str, Any]

    def doubts_about_options(self) -> Iterator[Finding]:
        try:
            validate(HarvestStrategy, self.written, Place("strategy"))
        except InputError as fault:
            yield no_tac_until_mended(": ".join(filter(None, (fault.field, fault.problem))))


def no_tac_until_mended(problem: str) -> Finding:
    message = f"{problem}. The assessment does not use this, but a TAC needs it mended."
    return Finding("tac_setting_unusable", "doubt", message)
