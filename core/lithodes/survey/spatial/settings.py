"""Everything that can be chosen for a spatio-temporal index."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from lithodes.kinds.cpue import ColumnName, CpueFamily
from lithodes.records.cpue.settings import CatchRates
from lithodes.records.cpue.terms import Knots, Terms, check_smooths

MAX_VERTICES = 1_000
MAX_ROWS = 500_000
MAX_COEFFICIENTS = 600
MAX_FIELD_VALUES = 30_000
"""Years times vertices."""
MAX_MAP_CELLS = 2_000_000
"""Years times the grid's cells."""


class SpatialSettings(CatchRates):
    x: ColumnName = "x"
    """The column of eastings, in a unit of distance such as km. Project longitude first."""
    y: ColumnName = "y"
    """The column of northings, in the same unit."""
    family: CpueFamily = Field(default="tweedie", validate_default=True)
    """The distribution of the catch: `tweedie` for weights or densities, or `negbin` for counts."""
    terms: Terms = ()
    """Terms beside the year and the spatial fields, written as for a CPUE index. All stay in."""
    knots: Knots = Field(default_factory=dict)
    """The knots of any smooth, by its column, where they are not to be taken from the rows."""
    area: ColumnName | None = None
    """The grid's column of cell areas, if it is not `area`, `area_km2` or the like."""
    mesh_size: Annotated[int, Field(ge=20, le=MAX_VERTICES)] = 200
    """The most vertices of the mesh that is built when none is given."""

    @model_validator(mode="after")
    def _check_terms(self) -> Self:
        if len({self.x, self.y, self.year, self.count}) < 4:
            raise ValueError("x, y, the year and the count must be different columns")
        for term in self.terms:
            if {self.count, self.year} & set(term.columns):
                raise ValueError(f"{term.label}: the year is always in, and the count is no term")
            if term.df and term.df[0] != term.df[1]:
                raise ValueError(f"{term.label}: give one number of degrees of freedom, or use s()")
        check_smooths(self.knots, self.terms)
        return self

    def measurements(self) -> list[str]:
        measured = (column for term in self.terms if term.is_measured for column in term.columns)
        return [*super().measurements(), self.x, self.y, *measured]

    def factors(self) -> list[str]:
        return [term.column for term in self.terms if not term.is_measured]
