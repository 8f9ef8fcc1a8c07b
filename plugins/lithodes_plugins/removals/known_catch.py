"""Catch taken as known, as in the Norton Sound red king crab model."""

from lithodes import maths
from lithodes.kinds import Mortality, Removals
from lithodes.maths import Value
from lithodes_plugins.removals.baranov import mean_alive


class KnownCatch(Removals):
    """The reported catch is removed at one instant, in proportion to numbers times selectivity.

    The fleets together take 1 - exp(-F) of fully selected crab, and no F is estimated.
    """

    name = "known_catch"
    takes_time = False
    catch_is_known = True

    def exposure(self, mortality: Mortality) -> Value:
        # Only selectivity above one could kill more than a class holds.
        return 1 / maths.maximum(
            1 / mean_alive(mortality.fully_selected), mortality.natural + mortality.killed
        )

    def survival(self, mortality: Mortality, exposure: Value) -> Value:
        return maths.maximum(super().survival(mortality, exposure), 0.0)

    def available(self, mortality: Mortality, elapsed: float) -> Value:
        return 1 - elapsed * mortality.retained * self.exposure(mortality)
