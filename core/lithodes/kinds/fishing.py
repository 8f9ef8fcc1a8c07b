"""How gear catches crab, and how a season's deaths follow."""

from dataclasses import dataclass
from typing import ClassVar

from lithodes.kinds.meanings import Meaning
from lithodes.kinds.parameters import Estimable
from lithodes.kinds.settings import Method, Settings
from lithodes.kinds.sizes import SizeClasses
from lithodes.maths import Value, join


class Drop(Settings):
    """Makes a dome of any curve: classes above one have a multiple of that class's value."""

    above: float
    """A size, in mm, within the last class that follows the curve."""
    multiple: Estimable
    """Every larger class has this multiple of that class's value."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        if sizes.holding(self.above) == len(sizes) - 1:
            raise ValueError(f"there is no class above the one that holds {self.above:g}")

    def applied(self, curve: Value, sizes: SizeClasses) -> Value:
        last = sizes.holding(self.above)
        return join([curve[: last + 1], *[self.multiple * curve[last]] * (len(sizes) - last - 1)])

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"multiple": Meaning("value above the drop")}


class Selectivity(Method):
    """The relative chance that gear catches a crab. As retention, the chance that it is kept.

    Example: fleets.pot.selectivity = ...
    """

    kind: ClassVar[str] = "selectivity"

    one_at: float | None = None
    """Rescale the curve to be one in the class that holds this size, in mm."""
    drop: Drop | None = None
    """Make a dome, by holding the classes above some size at a multiple of that size's value. It
    acts before `one_at`."""
    maximum: Estimable = 1.0
    """Multiplies the finished curve, as for a retention that levels off below one."""

    def curve(self, sizes: SizeClasses) -> Value:
        """A value for each size class."""
        raise NotImplementedError

    def at(self, sizes: SizeClasses) -> Value:
        curve = self.drop.applied(self.curve(sizes), sizes) if self.drop else self.curve(sizes)
        if self.one_at is not None:
            curve = curve / curve[sizes.holding(self.one_at)]
        return curve * self.maximum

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
    retained: Value = None
    """Like the next, recorded only where the catch is known."""
    fully_selected: Value = None
    """The fleets' F, before selectivity."""


class Removals(Method):
    """How fishing and natural mortality act within a season.

    Example: calendar.seasons = [{ name = "fishery", removals = ... }]
    """

    kind: ClassVar[str] = "removals"
    takes_time: ClassVar[bool] = True
    """Whether crab may also die naturally while the fleets fish."""
    catch_is_known: ClassVar[bool] = False
    """F is not estimated: 1 - exp(-F) is the catch over all that the gear could have taken."""

    def exposure(self, mortality: Mortality) -> Value:
        """The share of the season's starting numbers that a fleet's F acts on, by size class."""
        raise NotImplementedError

    def survival(self, mortality: Mortality, exposure: Value) -> Value:
        """The share alive at the end. The default conserves crab for any exposure."""
        return 1 - (mortality.natural + mortality.killed) * exposure

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        """The share that an index sees once part of the season has passed."""
        raise NotImplementedError
