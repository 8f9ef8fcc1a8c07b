"""A spatio-temporal index. Field names are those of the JSON output and of the RPC's messages."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.kinds.cpue.reported import Dropped
from lithodes.records.cpue.results.cleaned import dropped_table
from lithodes.records.cpue.results.index import Residuals
from lithodes.records.cpue.results.smooths import SmoothTerm, random_effects, smooth_tables
from lithodes.results import YEAR, Column, ParameterEstimate, Result, Table

_PLACE = {
    "x": Column("x", form=".10g", about="Distance east, in the unit of your table."),
    "y": Column("y", form=".10g", about="Distance north."),
}


@dataclass(frozen=True)
class SpatialYear:
    year: int
    value: float
    """The catch per unit of effort at the fields' modes, times area, summed over the grid."""
    se: float
    """On the log scale."""
    bias_corrected: float
    cv: float
    lower: float
    upper: float
    """The 95% limits of `value`."""
    nominal: float
    """The rows' mean catch per unit of effort, times the grid's area."""
    rows: int


@dataclass(frozen=True)
class DensityMap:
    """One year's grid, with a value for each cell."""

    year: int
    x: tuple[float, ...]
    y: tuple[float, ...]
    density: tuple[float, ...]
    log_se: tuple[float, ...]
    """From the random effects alone."""


@dataclass(frozen=True)
class Vertex:
    vertex: int
    x: float
    y: float


@dataclass(frozen=True)
class Triangle:
    a: int
    b: int
    c: int


@dataclass(frozen=True)
class SpatialIndex(Result):
    family: str
    converged: bool
    max_gradient: float
    objective: float
    """The marginal negative log-likelihood, with every constant."""
    terms: tuple[str, ...]
    index: tuple[SpatialYear, ...]
    parameters: tuple[ParameterEstimate, ...]
    """The fields' `range`, `sigma_o` and `sigma_e`, and those of the family."""
    coefficients: tuple[ParameterEstimate, ...]
    smooths: tuple[SmoothTerm, ...]
    residuals: Residuals
    rows_read: int
    rows_fitted: int
    dropped: tuple[Dropped, ...]
    vertices: tuple[Vertex, ...]
    triangles: tuple[Triangle, ...]
    maps: tuple[DensityMap, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def tidy(self) -> Iterator[Table]:
        yield Table.of(
            "index",
            "Catch per unit of effort times area, summed over the grid.",
            self.index,
            year=YEAR,
            value=Column(
                "Index",
                form=5,
                about="The index, with the random fields at their most likely values.",
            ),
            se=Column("SE of log", form=".4f", about="The standard error of its logarithm."),
            cv=Column("CV", form=".4f"),
            lower=Column("Lower 95%", form=4),
            upper=Column("Upper 95%", form=4),
            bias_corrected=Column(
                "Bias corrected",
                form=5,
                about="The index, corrected for bias by the epsilon method.",
            ),
            nominal=Column(
                "Nominal",
                form=4,
                about="The rows' mean catch per unit of effort, times the grid's area.",
            ),
            rows=Column("Rows", form=",d"),
        )
        estimates = {
            "value": Column("Estimate", form=4, about="The estimate."),
            "se": Column("SE", form=3),
        }
        about = "The range and SDs of the fields, and the family's parameters."
        yield Table.of(
            "parameters",
            about,
            self.parameters,
            name=Column("Parameter", type="text", about="The parameter's name."),
            **estimates,
        )
        about = "The fixed effects, on the log scale. A vessel's is confidential."
        yield Table.of(
            "coefficients",
            about,
            self.coefficients,
            name=Column("Effect", type="text", about="The term, and its level."),
            **estimates,
        )
        yield Table.of(
            "summary",
            "The fit and its checks.",
            [vars(self) | {"residual_mean": self.residuals.mean, "residual_sd": self.residuals.sd}],
            family=Column("Family"),
            converged=Column("Converged"),
            max_gradient=Column("Largest gradient", form=".1e"),
            objective=Column("Objective", form=",.3f"),
            rows_read=Column("Rows read", form=",d"),
            rows_fitted=Column("Rows fitted", form=",d"),
            residual_mean=Column("Mean of residuals", form=".3f"),
            residual_sd=Column("SD of residuals", form=".3f"),
        )
        yield from (one for one in smooth_tables(self.smooths, ()) if one.name != "parts")
        yield dropped_table(self.dropped)

    def further(self) -> Iterator[Table]:
        yield random_effects(self.smooths)
        about = "The mesh's vertices. With `triangles`, they can be given as a mesh."
        yield Table.of(
            "vertices",
            about,
            self.vertices,
            vertex=Column("Vertex", type="integer", about="The vertex's number, from 1."),
            **_PLACE,
        )
        corners = {
            name: Column(name, type="integer", about="The number of one vertex.") for name in "abc"
        }
        yield Table.of("triangles", "The vertices of each triangle.", self.triangles, **corners)
        cells = (
            {"year": one.year, "x": x, "y": y, "density": density, "log_se": se}
            for one in self.maps
            for x, y, density, se in zip(one.x, one.y, one.density, one.log_se, strict=True)
        )
        yield Table.of(
            "density",
            "The fitted catch per unit of effort in each cell and year.",
            cells,
            year=YEAR,
            **_PLACE,
            density=Column("Density", form=4, about="The fitted catch per unit of effort."),
            log_se=Column("SE of log", form=".3f"),
        )
