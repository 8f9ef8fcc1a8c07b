"""A standardized index, and the checks of its model."""

from collections.abc import Iterator
from dataclasses import dataclass

from lithodes.kinds.cpue.reported import Cell, Dropped, Step
from lithodes.records.cpue.results.cleaned import ROWS, dropped_table
from lithodes.records.cpue.results.index_columns import INDEX_COLUMNS, SUMMARY_COLUMNS
from lithodes.records.cpue.results.smooths import (
    ModelPart,
    SmoothTerm,
    random_effects,
    smooth_tables,
)
from lithodes.results import YEAR, Column, Result, Table, YearEstimate

_TERM = Column("Term", about="The term of the model.")


@dataclass(frozen=True)
class IndexYear:
    year: int
    value: float
    """The index has a geometric mean of one."""
    se: float
    """On the log scale."""
    cv: float
    lower: float
    upper: float
    """The value times exp(2 se)."""
    relative_to_first: float
    relative_to_first_se: float
    nominal: float
    """Mean count over effort, scaled like the index."""
    year_only: float
    """The index from a model with no other term."""
    rows: int
    bias_corrected: float | None = None
    share_with_catch: float | None = None
    positive: float | None = None
    """Of a delta model: the share of rows with any catch, and the index of those rows alone."""


@dataclass(frozen=True)
class SplineKnots:
    term: str
    knots: tuple[float, ...]
    """With the two ends."""


@dataclass(frozen=True)
class Inflation:
    """Generalized variance inflation (Fox and Monette 1992)."""

    term: str
    df: int
    gvif: float | None
    """None if it is too large to write."""
    adjusted: float
    """GVIF^(1 / (2 df)): the factor by which the other terms widen this one's errors."""


@dataclass(frozen=True)
class Influence:
    """How far a term moves nominal CPUE in each year (Bentley and others 2012)."""

    term: str
    overall: float
    years: tuple[YearEstimate, ...]


@dataclass(frozen=True)
class Quantile:
    normal: float
    observed: float


@dataclass(frozen=True)
class RowResidual:
    line: int
    year: int
    count: float
    fitted: float
    residual: float


@dataclass(frozen=True)
class Residuals:
    """Quantile residuals, which are standard normal if the model is right."""

    mean: float
    sd: float
    quantiles: tuple[Quantile, ...]
    rows: tuple[RowResidual, ...] = ()


@dataclass(frozen=True)
class StandardizedIndex(Result):
    family: str
    converged: bool
    terms: tuple[str, ...]
    index: tuple[IndexYear, ...]
    rows_read: int
    rows_fitted: int
    dropped: tuple[Dropped, ...]
    coefficients: int
    log_likelihood: float
    aic: float
    deviance: float
    deviance_explained: float
    theta: float | None
    theta_se: float | None
    sigma: float | None
    pearson_dispersion: float | None
    path: tuple[Step, ...]
    splines: tuple[SplineKnots, ...]
    cells: tuple[Cell, ...]
    inflation: tuple[Inflation, ...]
    influence: tuple[Influence, ...]
    residuals: Residuals
    aliased: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    power: float | None = None
    phi: float | None = None
    edf: float | None = None
    smooths: tuple[SmoothTerm, ...] = ()
    parts: tuple[ModelPart, ...] = ()

    def tidy(self) -> Iterator[Table]:
        yield Table.of(
            "index",
            "The standardized and nominal indices.",
            self.index,
            **INDEX_COLUMNS,
        )
        yield Table.of(
            "summary",
            "The fitted model.",
            [self],
            **SUMMARY_COLUMNS,
        )
        yield from smooth_tables(self.smooths, self.parts)
        yield from self._choice_of_terms()
        yield from self._checks()
        yield dropped_table(self.dropped)

    @property
    def formula(self) -> str:
        return " + ".join(self.terms)

    def selection_in_words(self) -> Table:
        """The table `selection`, as a person is shown it."""
        words = {"R2": "Share of deviance explained"}
        steps = self.table("selection").without("step")
        return steps.reworded(criterion=lambda name: words.get(name, name))

    def _choice_of_terms(self) -> Iterator[Table]:
        steps = [{**vars(one), "step": at} for at, one in enumerate(self.path, start=1)]
        columns = {
            "step": Column("Order", type="integer", about="The step's number, from 1."),
            "criterion": Column(
                "Criterion",
                type="text",
                about="What judged the change, such as CAIC, or R2 for deviance explained.",
            ),
            "change": Column(
                "Step", type="text", about="The term that is added (+) or dropped (-)."
            ),
            "value": Column("Value", form=",.4f", about="The criterion, after the change."),
            "edf": Column("Effective df", form=".2f"),
            "r2": Column(
                "Deviance explained",
                form=".2%",
                about="The share of the deviance that is explained, where the rule uses it.",
            ),
        }
        yield Table.of("selection", "The steps that chose the terms.", steps, **columns)
        trials = ({**step, **vars(one)} for step in steps for one in step["tried"])
        about = "Every change that was tried after each step. One that failed has no value."
        yield Table.of("trials", about, trials, **columns)
        knots = ({"term": one.term, "knot": knot} for one in self.splines for knot in one.knots)
        about = "Each spline's knots, with its two ends."
        yield Table.of(
            "knots",
            about,
            knots,
            term=_TERM,
            knot=Column("Knot", about="Where it bends, in the unit of its column."),
        )
        about = "The coefficients that were left out, as earlier terms explain them."
        yield Table.of(
            "aliased",
            about,
            self.aliased,
            coefficient=Column("Coefficient", of=str, type="text", about="The coefficient's name."),
        )

    def _checks(self) -> Iterator[Table]:
        overall = {one.term: one.overall for one in self.influence}
        yield Table.of(
            "terms",
            "Each term's variance inflation, and its overall influence on nominal CPUE.",
            self.inflation,
            term=_TERM,
            df=Column("df", type="integer", about="The term's degrees of freedom."),
            gvif=Column("GVIF", about="The generalized variance inflation factor."),
            adjusted_gvif=Column(
                "GVIF^(1/2df)",
                form=",.2f",
                of="adjusted",
                about="The factor by which the other terms widen this one's errors.",
            ),
            influence=Column(
                "Influence",
                form=".3f",
                of=lambda one: overall.get(one.term),
                about="How far it moves nominal CPUE in a usual year, as a share.",
            ),
        )
        yield Table.of(
            "influence",
            "How far each term moves nominal CPUE in each year. One is no influence.",
            ({"term": term.term, **vars(one)} for term in self.influence for one in term.years),
            term=_TERM,
            year=YEAR,
            value=Column(
                "Influence", form=".3f", about="A multiplier of that year's nominal CPUE."
            ),
        )
        yield Table.of(
            "cells",
            "The log catch rate of each year in each block.",
            self.cells,
            year=YEAR,
            block=Column("Block", type="text", about="The block's code."),
            rows=ROWS,
            coefficient=Column(
                "Coefficient", about="The log catch rate. It is blank where nothing was caught."
            ),
            se=Column("SE"),
            filled=Column(
                "Filled",
                type="logical",
                about="The cell was not fished, and is predicted from the others.",
            ),
        )
        yield Table.of(
            "residual_quantiles",
            "The points of a QQ plot of the quantile residuals.",
            self.residuals.quantiles,
            normal=Column("Normal", form=".3f", about="The quantile of the standard normal."),
            observed=Column("Observed", form=".3f", about="The same quantile of the residuals."),
        )

    def further(self) -> Iterator[Table]:
        yield random_effects(self.smooths)
        yield Table.of(
            "residuals",
            "Each row's quantile residual, if row_residuals asked for them.",
            self.residuals.rows,
            line=Column("Line", form="d", type="integer", about="The row's line in your file."),
            year=YEAR,
            count=Column("Count", about="Its catch."),
            fitted=Column("Fitted", about="The catch that the model expects."),
            residual=Column(
                "Residual", form=".3f", about="It is standard normal if the model is right."
            ),
        )
