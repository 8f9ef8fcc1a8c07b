"""The index from year coefficients, or from cells of year and block weighted by area."""

from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from lithodes.kinds import Positive
from lithodes.kinds.cpue import Code, ColumnName, CpueIndex
from lithodes.maths import Array

if TYPE_CHECKING:
    from lithodes.kinds.cpue import Abundance, Factor, Records, Sample


class Canonical(CpueIndex):
    """The year coefficients, scaled to a geometric mean of one."""

    name = "canonical"

    def strata(self, records: "Records", years: "Factor") -> "Factor":
        return years

    def abundance(
        self, records: "Records", sample: "Sample", coefficients: Array, variances: Array
    ) -> "Abundance":
        from lithodes.kinds.cpue import Abundance

        return Abundance(coefficients, np.eye(len(coefficients)))


class YearBlock(CpueIndex):
    """A catch rate for each year and block, summed with the blocks' areas as weights.

    Example: weights = { 1 = 375, 2 = 1364, 3 = 1765 }
    """

    name = "year_block"

    block: ColumnName = "block"
    """The records' column of blocks."""
    weights: Annotated[dict[Code, Positive], Field(min_length=1, max_length=1_000)]
    """Each block's area, in any one unit."""

    def columns(self) -> tuple[str, ...]:
        return (self.block,)

    def strata(self, records: "Records", years: "Factor") -> "Factor":
        from lithodes_plugins.cpue.blocks import Grid

        return Grid(records, years, self.block, self.weights).strata()

    def abundance(
        self, records: "Records", sample: "Sample", coefficients: Array, variances: Array
    ) -> "Abundance":
        from lithodes_plugins.cpue.blocks import Grid

        grid = Grid(records, sample.years, self.block, self.weights)
        if sample.without_catch:
            grid.add_rows_without_catch(sample.without_catch)
        return grid.abundance(sample.strata.totals(sample.count) > 0, coefficients, variances)
