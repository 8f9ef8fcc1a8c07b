"""Catch by the Baranov equation, with an estimated F."""

from lithodes import maths
from lithodes.kinds import Mortality, Removals
from lithodes.maths import Value


def _mean_alive(rate: Value) -> Value:
    """(1 - exp(-rate)) / rate, which tends to one where nothing dies."""
    falling = -1e-10 - rate
    return maths.expm1(falling) / falling


class Continuous(Removals):
    """Fishing and natural mortality compete all season, and live discards can be caught again."""

    name = "continuous"

    def exposure(self, mortality: Mortality) -> Value:
        return _mean_alive(mortality.natural + mortality.killed)

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        return maths.exp(-elapsed * (mortality.natural + mortality.killed))


class Instantaneous(Removals):
    """A pulse in which no crab is caught twice, and live discards return afterwards."""

    name = "instantaneous"
    takes_time = False

    def exposure(self, mortality: Mortality) -> Value:
        return _mean_alive(mortality.natural + mortality.captured)

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        return maths.exp(-elapsed * (mortality.natural + mortality.captured))


class Pulse(Continuous):
    """Baranov catches at one instant. An index sees the stock less a share of those removals."""

    name = "pulse"
    takes_time = False

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        return 1 - elapsed * (1 - self.survival(mortality, self.exposure(mortality)))
