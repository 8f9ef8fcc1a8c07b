"""How the State turns abundance into a total allowable catch."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from lithodes.kinds.abundance import Abundance, Scales
from lithodes.kinds.settings import Method
from lithodes.maths import Value
from lithodes.results import Finding, Step


@dataclass
class Worksheet:
    """Keeps each figure of a calculation, and what a reader should know about it."""

    steps: list[Step] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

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
    """A state harvest strategy. Write it with NumPy, so that it also runs on projected paths."""

    kind: ClassVar[str] = "harvest_strategy"
    known_as: ClassVar[tuple[str, ...]] = ()
    """Phrases. It is the default for a stock whose title and file name hold all of one's words."""

    def tac(self, abundance: Abundance, sheet: Worksheet) -> Value:
        """Retained catch in the stock's unit of biomass, before any cap at the ABC."""
        raise NotImplementedError

    def allocation(self, tac: float) -> Mapping[str, float]:
        """Who may catch how much of a TAC."""
        return {"IFQ": 0.9 * tac, "CDQ": 0.1 * tac}
