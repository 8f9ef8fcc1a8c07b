"""The units that a stock declares."""

from pydantic import model_validator

from lithodes.kinds.abundance import Scales
from lithodes.kinds.settings import Settings
from lithodes.units import KILOGRAMS_PER_POUND, crab_in, kilograms_in


class Units(Settings):
    biomass: str
    """The unit of catch, biomass and advice: `g`, `kg`, `t`, `kt`, `lb`, `thousand_lb` or
    `million_lb`."""
    numbers: str = "ones"
    """The unit in which crab are counted: `ones`, `thousands` or `millions`."""
    weight: str | None = None
    """The unit of one crab's weight, in the same words as `biomass`. Without it, weights are in
    biomass per unit of numbers, such as tonnes per thousand crab."""
    unchecked: bool = False
    """The words are labels that nothing has verified, as in a GMACS folder. Set it to false once
    you have confirmed them."""

    @model_validator(mode="after")
    def _are_known(self) -> "Units":
        if self.weight is not None or not self.unchecked:
            kilograms_in(self.biomass)
            kilograms_in("kg" if self.weight is None else self.weight)
            crab_in(self.numbers)
        return self

    @property
    def scales(self) -> Scales:
        return Scales(
            self.biomass,
            self.numbers,
            pounds=lambda: kilograms_in(self.biomass) / KILOGRAMS_PER_POUND,
            crab=lambda: crab_in(self.numbers),
        )

    @property
    def weight_factor(self) -> float:
        """What turns a tabled weight into biomass per unit of numbers."""
        if self.weight is None:
            return 1.0
        return kilograms_in(self.weight) * crab_in(self.numbers) / kilograms_in(self.biomass)
