"""The `stock.toml` of a stock made of others."""

import posixpath
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.settings import Name
from lithodes.kinds.validation import Row
from lithodes.stocks.length_based.settings import LengthBasedSettings

MAX_PARTS = 20

_ABOUT_THE_WHOLE = {"previous_ofl", "total_catch", "overfished_at_msst"}


class CombinedSettings(AssessmentModel):
    tables: ClassVar[tuple[type[Row], ...]] = ()

    parts: Annotated[dict[Name, str], Field(min_length=2, max_length=MAX_PARTS)]
    """Each part's bundled stock, stock folder or GMACS folder."""
    combine: Literal["summed", "pooled"] = "summed"
    """Each part's F_OFL follows its own status, or the status of the whole."""

    def part_references(self) -> Mapping[str, str]:
        return self.parts

    def check(self, stock: Stock[Self]) -> None:
        if keys := sorted(self.management.model_fields_set - _ABOUT_THE_WHOLE):
            raise stock.fault(f"management.{keys[0]}", "each part has its own TAC, so set it there")
        if len(set(map(posixpath.normpath, self.parts.values()))) < len(self.parts):
            raise stock.fault("parts", "one stock is named twice")
        for name, part in stock.parts.items():
            own = part.settings
            if own.units.biomass != self.units.biomass:
                problem = f"its biomass is in {own.units.biomass}, not {self.units.biomass}"
                raise stock.fault(f"parts.{name}", problem)
            has_rule = isinstance(own, LengthBasedSettings) and own.advice
            if self.combine == "pooled" and not has_rule:
                problem = "a pooled status needs length-based parts, each with [advice]"
                raise stock.fault(f"parts.{name}", problem)
