"""Smooths a table of survey estimates. Field names are those of the JSON output."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from lithodes.errors import InputError, Place
from lithodes.files.column_names import ColumnNames, renamed
from lithodes.files.given import AnyTable, as_file
from lithodes.files.header import column_name
from lithodes.files.limits import MAX_RECORDS
from lithodes.files.sheet import read_sheet
from lithodes.files.table import read_table, records_of
from lithodes.kinds.table_rows import validated_rows
from lithodes.kinds.validation import require_distinct, validate
from lithodes.maths import Array
from lithodes.results import YEAR, Column, Finding, Result, Table
from lithodes.results.intervals import ROUNDED_Z_95
from lithodes.survey.fit import SurveyFit, fit_series
from lithodes.survey.relative_index import RelativeIndexRow, index_in, understood_index
from lithodes.survey.series import RELATIVE_TABLE, Series, SmootherSettings, Survey, prepared
from lithodes.survey.table import SurveyRow, surveys_in, understood_surveys


class SmoothOptions(SmootherSettings):
    columns: dict[str, str] = Field(default_factory=dict)
    """By our name for a column, the table's own."""


@dataclass(frozen=True)
class SmoothedYear:
    year: int
    value: float
    se: float
    log_se: float
    lower: float
    upper: float
    """The 95% limits."""
    survey: float | None
    """None unless every stratum of this estimate was surveyed."""
    survey_se: float | None = None


@dataclass(frozen=True)
class SmoothedStratum:
    stratum: str
    biomass: tuple[SmoothedYear, ...]
    sigma: float | None = None
    sigma_se: float | None = None
    """None if the strata share one."""


@dataclass(frozen=True)
class RelativeYear:
    """A value of the relative index, beside the fit."""

    stratum: str
    year: int
    observed: float
    cv: float
    predicted: float
    catchability: float
    """The index, per tonne."""
    catchability_se: float | None


@dataclass(frozen=True)
class Smoothed(Result):
    sigma: float
    """The standard deviation of a year's step in log biomass. With one for each stratum, this is
    their geometric mean, which has no standard error."""
    sigma_se: float | None
    collapsed: bool
    converged: bool
    max_gradient: float
    objective: float
    """The marginal negative log-likelihood, and any prior."""
    biomass_unit: str
    biomass: tuple[SmoothedYear, ...]
    """Over all strata."""
    strata: tuple[SmoothedStratum, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    relative_index: tuple[RelativeYear, ...] = ()

    def tidy(self) -> Iterator[Table]:
        unit = self.biomass_unit
        yearly = {
            "year": YEAR,
            "value": Column("Biomass", unit, about="The smoothed biomass."),
            "se": Column("SE", unit, 3),
            "log_se": Column("SE of log", form=3),
            "lower": Column("Lower", unit),
            "upper": Column("Upper", unit),
            "survey": Column("Survey", unit, about="The survey's own estimate, if there is one."),
        }
        about = "Smoothed biomass, with its 95% limits and the surveys."
        yield Table.of("biomass", about, self.biomass, **yearly)
        rows = ({"stratum": own.stratum, **vars(one)} for own in self.strata for one in own.biomass)
        about = "Each stratum's smoothed biomass, with its 95% limits and the surveys."
        yield Table.of("strata", about, rows, stratum=Column("Stratum"), **yearly)
        yield Table.of(
            "sigmas",
            "Each stratum's process error, if it has its own.",
            (one for one in self.strata if one.sigma),
            stratum=Column("Stratum"),
            sigma=Column(
                "Sigma", form=4, about="The standard deviation of a year's change in log biomass."
            ),
            sigma_se=Column("SE", form=3),
        )
        yield Table.of(
            "relative_index",
            "The relative index beside its fit, with the catchability that scales it.",
            self.relative_index,
            stratum=Column("Stratum"),
            year=YEAR,
            observed=Column("Index", form=4),
            cv=Column("CV", form=3),
            predicted=Column("Fitted", form=4),
            catchability=Column(
                "Catchability", f"per {unit}", 4, about="The index for each unit of biomass."
            ),
            catchability_se=Column("SE", f"per {unit}", 3),
        )
        yield Table.of(
            "summary",
            "The random walk's process error, and the checks of its fit.",
            [self],
            sigma=Column(
                "Sigma", form=4, about="The standard deviation of a year's change in log biomass."
            ),
            sigma_se=Column("SE", form=3),
            collapsed=Column(
                "Collapsed",
                type="logical",
                about="Sigma went to zero, so the biomass is a flat line.",
            ),
            converged=Column("Converged"),
            max_gradient=Column("Largest gradient", form=".1e"),
            objective=Column("Objective", form=",.3f"),
        )


def smooth(
    table: AnyTable, *, relative_index: "AnyTable | None" = None, **options: Any
) -> Smoothed:
    """Fit a random walk to a table of `year`, `biomass_t`, `cv` and, if it has them, `stratum`.

    `relative_index` is a table of `year`, `index`, `cv` and any `stratum`, in a unit of its own.
    The options are those of `SmoothOptions`, such as `last_year=2025`, `zeros="drop"`,
    `sigma="by-stratum"`, `prior={"mean": -2.3, "sd": 1}` and `columns={"biomass_t": "mmb"}`.
    Check `converged` and `findings` before using the result.
    """
    file, content = as_file(table)
    second = None if relative_index is None else as_file(relative_index, RELATIVE_TABLE)
    return smooth_content(content, file, options, second)


def _read(
    content: bytes, file: str, columns: ColumnNames | None = None
) -> tuple[list[Survey], list[Finding], int]:
    """The estimates in tonnes, how the table was understood, and how many rows it has."""
    names = {column_name(ours): column_name(yours) for ours, yours in (columns or {}).items()}
    sheet = renamed(read_sheet(content, file, MAX_RECORDS), names, converts=True)
    records = records_of(sheet, file)
    understood, on_table = understood_surveys(records, headings=names)
    rows, on_columns = validated_rows(SurveyRow, understood)
    require_distinct(rows)
    surveys, on_blanks = surveys_in(rows, Place(file))
    return surveys, [*on_table, *on_columns, *on_blanks], len(records)


def _read_index(
    file: str, content: bytes, columns: ColumnNames
) -> tuple[list[Survey], list[Finding]]:
    how = f"--column {RELATIVE_TABLE}.{{ours}}=NAME"
    understood, on_table = understood_index(read_table(content, file, columns=columns), how)
    rows, on_columns = validated_rows(RelativeIndexRow, understood)
    require_distinct(rows)
    if not rows:
        raise InputError("give a table with year, index and cv", Place(file), "index")
    return index_in(rows), [*on_table, *on_columns]


def smooth_content(
    content: bytes, file: str, options: dict[str, Any], second: tuple[str, bytes] | None = None
) -> Smoothed:
    """`second` is the name and content of a relative index."""
    settings, place = validate(SmoothOptions, options, Place("options")), Place(file)
    prefix, named = f"{RELATIVE_TABLE}.", settings.columns.items()
    of_index = {
        ours.removeprefix(prefix): yours for ours, yours in named if ours.startswith(prefix)
    }
    of_survey = {ours: yours for ours, yours in named if not ours.startswith(prefix)}
    surveys, on_table, rows = _read(content, file, of_survey)
    relative, on_index = _read_index(*second, of_index) if second else ([], [])
    series = prepared(surveys, settings, place, relative)
    fit = fit_series(series, settings, place)
    walk, observed = fit.walk, _observed(series)
    by_stratum = zip(
        series.strata, walk.log_biomass.T, walk.log_se.T, observed.swapaxes(0, 1), strict=True
    )
    sigmas = {one.name: (one.value, one.se) for one in fit.sigmas}
    sigma, sigma_se = sigmas.get("sigma", (float(np.exp(walk.log_sigma.mean())), None))
    return Smoothed(
        sigma=sigma,
        sigma_se=sigma_se,
        collapsed=fit.collapsed,
        converged=fit.examined.converged,
        max_gradient=fit.examined.max_gradient,
        objective=fit.examined.point.value,
        biomass_unit="t",
        biomass=_by_year(series.years, walk.total, walk.total_log_se, observed.sum(axis=1)),
        strata=tuple(
            SmoothedStratum(
                name,
                _by_year(series.years, np.exp(log_biomass), log_se, seen),
                *sigmas.get(f"sigma.{name}", (None, None)),
            )
            for name, log_biomass, log_se, seen in by_stratum
            if name
        ),
        relative_index=tuple(_beside_fit(fit)),
        findings=(*fit.findings, *on_table, *on_index),
        notes=(*series.notes, f"Used {len(series.fitted):,} of the {rows:,} rows of survey."),
    )


def _beside_fit(fit: SurveyFit) -> Iterator[RelativeYear]:
    series, by_name = fit.series, {one.name: one for one in fit.catchabilities}
    for one in sorted(series.relative, key=lambda o: (series.strata.index(o.stratum), o.year)):
        q = by_name.get("catchability") or by_name[f"catchability.{one.stratum}"]
        cell = series.years.index(one.year), series.strata.index(one.stratum)
        predicted = q.value * float(np.exp(fit.walk.log_biomass[cell]))
        yield RelativeYear(
            one.stratum or "", one.year, one.biomass, one.cv, predicted, q.value, q.se
        )


def _observed(series: Series) -> Array:
    """Axes: year, stratum, and the survey's estimate or its variance."""
    found = {(o.year, o.stratum): (o.biomass, (o.biomass * o.cv) ** 2) for o in series.observed}
    none = np.nan, np.nan
    return np.array(
        [[found.get((year, name), none) for name in series.strata] for year in series.years]
    )


def _by_year(
    years: range, biomass: Array, log_se: Array, observed: Array
) -> tuple[SmoothedYear, ...]:
    spread = np.exp(ROUNDED_Z_95 * log_se)
    figures = np.stack([biomass, biomass * log_se, log_se, biomass / spread, biomass * spread])
    surveys = ((None, None) if np.isnan(b) else (b, v**0.5) for b, v in observed.tolist())
    return tuple(
        SmoothedYear(year, value, se, in_logs, lower, upper, *seen)
        for year, (value, se, in_logs, lower, upper), seen in zip(
            years, figures.T.tolist(), surveys, strict=True
        )
    )
