"""The yearly data behind an assessment that has no numbers at size."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from lithodes.kinds.model import Stock
from lithodes.results import YearEstimate


@dataclass(frozen=True)
class YearlyInput:
    """A series that a simple assessment averages or smooths."""

    name: str
    is_biomass: bool
    is_catch: bool
    values: tuple[YearEstimate, ...]


@runtime_checkable
class HasYearlyInputs(Protocol):
    """An assessment model or a fallback with this method has its data shown in reports."""

    def yearly_inputs(self, stock: Stock[Any]) -> tuple[YearlyInput, ...]:
        """In the stock's unit of biomass, with standard errors where the data have them."""


def yearly_inputs(method: object, stock: Stock[Any]) -> tuple[YearlyInput, ...]:
    return method.yearly_inputs(stock) if isinstance(method, HasYearlyInputs) else ()
