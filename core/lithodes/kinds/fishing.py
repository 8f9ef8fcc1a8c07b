"""How gear catches crab, and how a season's deaths follow."""

from dataclasses import dataclass
from typing import ClassVar

from lithodes.maths import Value
from lithodes.settings import Method
from lithodes.sizes import SizeClasses


class Selectivity(Method):
    """The relative chance that gear catches a crab. As retention, the chance that it is kept."""

    kind: ClassVar[str] = "selectivity"

    one_at: float | None = None
    """Rescale the curve to be one in the class that holds this size."""

    def curve(self, sizes: SizeClasses) -> Value:
        """A value for each size class."""
        raise NotImplementedError

    def at(self, sizes: SizeClasses) -> Value:
        curve = self.curve(sizes)
        return curve if self.one_at is None else curve / curve[sizes.holding(self.one_at)]

    def check_sizes(self, sizes: SizeClasses) -> None:
        if self.one_at is not None:
            sizes.holding(self.one_at)


@dataclass(frozen=True)
class Mortality:
    """One season's rates by size class, summed over fleets."""

    natural: Value
    captured: Value
    """F times selectivity: every crab brought on deck."""
    killed: Value
    """The part of `captured` that is retained or dies after discarding."""


class Removals(Method):
    """How fishing and natural mortality act within a season."""

    kind: ClassVar[str] = "removals"
    takes_time: ClassVar[bool] = True
    """Whether crab may also die naturally while the fleets fish."""

    def exposure(self, mortality: Mortality) -> Value:
        """The share of the season's starting numbers that a fleet's F acts on, by size class."""
        raise NotImplementedError

    def survival(self, mortality: Mortality, exposure: Value) -> Value:
        """The share alive at the end. The default conserves crab for any exposure."""
        return 1 - (mortality.natural + mortality.killed) * exposure

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        """The share that an index sees once part of the season has passed."""
        raise NotImplementedError
