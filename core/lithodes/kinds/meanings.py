"""What a parameter means to a biologist, for the table `natural_parameters`."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal


@dataclass(frozen=True)
class Meaning:
    """One parameter in words. Settings give theirs, by name, in `parameter_meanings`."""

    words: str
    """What it is on the natural scale, such as "size at 50%"."""
    unit: str = ""
    """On that scale. "numbers" and "biomass" stand for the stock's own units."""
    _: KW_ONLY
    scale: Literal["natural", "log", "logit"] = "natural"
    """Whether the parameter is that quantity itself, its logarithm or its logit."""
    by_class: bool = False
    """It is a list with a value for each size class, from the smallest."""
    bounds: tuple[float, float] | None = None
    """This and the next two are for a model that keeps them itself, outside any `Estimable`."""
    prior: str = ""
    """In words, with the scale that it applies to."""
    fixed_at: float | None = None
    """Its value, if it is not estimated."""
