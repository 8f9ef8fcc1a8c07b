"""Catch by the Baranov equation, with an estimated F."""

from typing import Literal

from lithodes import maths
from lithodes.kinds import Mortality, Removals
from lithodes.maths import Value


def mean_alive(rate: Value) -> Value:
    """(1 - exp(-rate)) / rate, which tends to one where nothing dies."""
    falling = -1e-10 - rate
    return maths.expm1(falling) / falling


def _less_removals(removals: Removals, mortality: Mortality, share: float) -> Value:
    return 1 - share * (1 - removals.survival(mortality, removals.exposure(mortality)))


class Continuous(Removals):
    """Fishing and natural mortality compete all season, and live discards can be caught again.

    With Z the season's M plus the F that kills, a fleet catches N F s (1 - exp(-Z)) / Z of a class
    with numbers N and selectivity s.
    """

    name = "continuous"

    def exposure(self, mortality: Mortality) -> Value:
        return mean_alive(mortality.natural + mortality.killed)

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        return maths.exp(-elapsed * (mortality.natural + mortality.killed))


class Instantaneous(Removals):
    """A pulse in which no crab is caught twice, and live discards return afterwards.

    With C the fleets' sum of F times selectivity, a fleet catches N F s (1 - exp(-C)) / C of a
    class with numbers N and selectivity s.
    """

    name = "instantaneous"
    takes_time = False

    index_sees: Literal["uncaught", "stock_less_removals"] = "uncaught"
    """What an index part way through the season sees: the crab that are still `uncaught`, or the
    stock less that share of the season's deaths (`stock_less_removals`)."""

    def exposure(self, mortality: Mortality) -> Value:
        return mean_alive(mortality.natural + mortality.captured)

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        if self.index_sees == "stock_less_removals":
            return _less_removals(self, mortality, elapsed)
        return maths.exp(-elapsed * (mortality.natural + mortality.captured))


class Pulse(Continuous):
    """Baranov catches at one instant. An index sees the stock less a share of those removals.

    The catch is as in `continuous`, with no natural mortality.
    """

    name = "pulse"
    takes_time = False

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        return _less_removals(self, mortality, elapsed)
