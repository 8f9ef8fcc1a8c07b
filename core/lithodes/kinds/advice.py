"""How a fitted stock becomes an OFL and an ABC."""

from typing import ClassVar, Literal, Protocol, TypeAlias

import numpy as np

from lithodes.kinds.settings import Method
from lithodes.maths import Array, Value

Level: TypeAlias = Literal["a", "b", "c"]

MSST_SHARE_OF_B_MSY = 0.5


class Outlook(Protocol):
    """What a control rule may ask about a fitted stock. F adds up the directed fleets."""

    def natural_mortality(self) -> Value:
        """The base rate for mature males, per year."""

    def mean_mmb(self, years: tuple[int, int]) -> Value: ...

    def unfished_mmb(self) -> Value:
        """Equilibrium MMB under mean recruitment with no fishing at all."""

    def equilibrium_mmb(self, f: Value) -> Value:
        """Equilibrium MMB under mean recruitment, with bycatch F at its recent mean."""


class ControlRule(Method):
    """The reference points of a tier, and the rule that sets F_OFL from them.

    Example: advice.rule = ...
    """

    kind: ClassVar[str] = "control_rule"
    tier: ClassVar[str]

    def f_msy_condition(self, outlook: Outlook, f: Value) -> Value:
        """A function that falls as F rises and is zero at F_MSY."""
        raise NotImplementedError

    def b_msy(self, outlook: Outlook, f_msy: Value) -> Value:
        raise NotImplementedError

    def level(self, status: float) -> Level:
        """The level at which a stock stands. Status is MMB over B_MSY."""
        raise NotImplementedError

    def share_of_f_msy(self, level: Level, status: Value) -> Value:
        """F_OFL over F_MSY, from zero to one."""
        raise NotImplementedError


class AbcRule(Method):
    """How the acceptable biological catch (ABC) is set below the OFL.

    Example: advice.abc = ...
    """

    kind: ClassVar[str] = "abc_rule"

    def abc(self, ofl: float, ofl_se: float | None) -> float | None:
        """None if the rule needs a standard error and there is none."""
        raise NotImplementedError

    def abc_from_draws(self, ofls: Array) -> float | None:
        """From draws of the OFL, whose median and spread stand for its estimate and error."""
        return self.abc(float(np.median(ofls)), float(np.std(ofls)))
