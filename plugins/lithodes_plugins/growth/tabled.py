"""Growth that is known in advance."""

import numpy as np

from lithodes.kinds import Growth, Share, SizeClasses
from lithodes.maths import Array

# Published matrices are rounded, and are used as printed.
_ROUNDING = 0.01


class TabledGrowth(Growth):
    """A given matrix, with a row for each class before the molt (GMACS growth types 1 and 2).

    Example: rows = [[0.2, 0.7, 0.1], [0, 0.4, 0.6], [0, 0, 1]]
    """

    name = "table"

    rows: tuple[tuple[Share, ...], ...]
    """For each class before the molt, the chance that a crab which molts ends in each class. A row
    must add up to one, within 0.01, and is used as given."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        sizes.require_one_each(len(self.rows), "rows")
        for position, row in enumerate(self.rows, start=1):
            sizes.require_one_each(len(row), f"values in row {position}")
            if abs(sum(row) - 1) > _ROUNDING:
                raise ValueError(f"row {position} of the growth matrix adds up to {sum(row):g}")

    def matrix(self, sizes: SizeClasses) -> Array:
        return np.array(self.rows)
