"""The straight line from records with places to an index."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns, load_columns
from lithodes.files.given import AnyTable, with_mesh_tables
from lithodes.kinds.cpue.covariates import Floats, Integers
from lithodes.kinds.cpue.glm import Sample
from lithodes.kinds.cpue.records import Records
from lithodes.kinds.validation import validate
from lithodes.records.cpue import identification
from lithodes.records.cpue.account import RecordsAccount
from lithodes.records.cpue.cleaning import unasked_drops
from lithodes.records.cpue.covariates import Covariates
from lithodes.records.cpue.effects import smooth_terms
from lithodes.records.cpue.standardization import (
    about_levels_without_catch,
    residuals_of,
    rows_to_fit,
    sample_of,
)
from lithodes.results.intervals import ROUNDED_Z_95
from lithodes.survey.spatial import doubts
from lithodes.survey.spatial import settings as limits
from lithodes.survey.spatial.grid import Grid
from lithodes.survey.spatial.mesh import Mesh, mesh_around
from lithodes.survey.spatial.mesh_files import read_mesh
from lithodes.survey.spatial.model import FittedModel, Summed
from lithodes.survey.spatial.results import DensityMap, SpatialIndex, SpatialYear, Triangle, Vertex
from lithodes.survey.spatial.settings import SpatialSettings

# A larger one would overflow the CV and the limits.
_LARGEST_SE = 10.0
_ABSENT = "The fields spread equally in all directions, and across land as across water."


def spatial_index(
    table: AnyTable,
    grid: AnyTable,
    *,
    vertices: "AnyTable | None" = None,
    triangles: "AnyTable | None" = None,
    **options: Any,
) -> SpatialIndex:
    """An index from a lasting random field and one for each year, summed over a grid.

    The options are those of `SpatialSettings`, such as `count="crab"`, `x="x_km"`, `y="y_km"` and
    `terms="s(depth)"`. `mesh` may name a folder with the tables `vertices` and `triangles`.
    """
    options = with_mesh_tables({"vertices": vertices, "triangles": triangles, **options})
    given = {name: options.pop(name) for name in ("vertices", "triangles")}
    settings = validate(SpatialSettings, options, Place("settings"))
    if (given["vertices"] is None) != (given["triangles"] is None):
        raise InputError("give both vertices and triangles, or neither", field="mesh")
    mesh = None
    if given["vertices"] is not None:
        if "mesh_size" in settings.model_fields_set:
            raise InputError(
                "this is for a mesh that is built, and one is given", field="mesh_size"
            )
        corners, joined = (load_columns(one, name) for name, one in given.items())
        x, y = (settings.columns.get(one, one) for one in (settings.x, settings.y))
        mesh = read_mesh(corners, joined, x, y)
    rows = load_columns(table)
    _require_within(len(rows), limits.MAX_ROWS, "rows", rows)
    account = RecordsAccount(rows, settings)
    result = _index(account.records, Grid(load_columns(grid, "grid"), settings), mesh, settings)
    return replace(result, findings=(*result.findings, *account.findings()))


def _require_within(count: int, most: int, what: str, table: Columns) -> None:
    if count > most:
        raise InputError(f"{count:,} {what} are over the limit of {most:,}", Place(table.file))


def _on_mesh(mesh: Mesh, places: Floats, table: Columns, rows: Integers) -> sparse.csr_array:
    weights, is_outside = mesh.weights_at(places)
    if is_outside.any():
        problem = (
            f"this place is outside the mesh, as {is_outside.sum():,} of the {len(places):,} are; "
            "check that both have one unit and projection"
        )
        raise InputError(problem, table.place(int(rows[is_outside][0])))
    return weights


def _index(
    records: Records, grid: Grid, mesh: Mesh | None, settings: SpatialSettings
) -> SpatialIndex:
    needed = [settings.x, settings.y, *(one for term in settings.terms for one in term.columns)]
    records = rows_to_fit(records, settings, needed)
    sample = sample_of(records, settings)
    if (likelihood := settings.family.likelihood(sample.count)) is None:
        problem = f"{settings.family.name} cannot have random fields; use tweedie or negbin"
        raise InputError(problem, field="family")
    places = np.column_stack([records.numbers(settings.x), records.numbers(settings.y)])
    if not np.ptp(places, axis=0).any():
        raise InputError("every row is at one place", records.place, settings.x)
    cells = [grid.cells_in(int(year)) for year in sample.years.levels]
    _require_within(sum(map(len, cells)), limits.MAX_MAP_CELLS, "cells times years", grid.table)
    mesh = mesh or mesh_around(np.vstack([places, grid.places]), settings.mesh_size)
    values = len(cells) * len(mesh.vertices)
    _require_within(values, limits.MAX_FIELD_VALUES, "vertices times years", records.table)
    covariates = Covariates(records, sample, settings.terms, settings.knots)
    terms = list(covariates.of.values())
    width = sample.design(terms).width
    _require_within(width, limits.MAX_COEFFICIENTS, "coefficients", records.table)

    at_rows = _on_mesh(mesh, places, records.table, records.kept)
    at_cells = _on_mesh(mesh, grid.places, grid.table, np.arange(len(grid.places)))
    by_term = list(grid.columns(covariates.of, records, sample.count))
    summed = Summed(at_cells, by_term, grid.areas, cells)
    model = FittedModel(sample, terms, likelihood, mesh, at_rows, summed)
    grid.doubt_guesses(cells, [one.density for one in model.totals])
    with_fields, as_glm = model.as_glm()
    index, parameters = tuple(_years(sample, model, summed)), tuple(model.parameters())
    reach = max(parameters[0].value, mesh.usual_side)
    return SpatialIndex(
        family=str(settings.family.name),
        converged=model.fit.converged,
        max_gradient=model.fit.max_gradient,
        objective=model.fit.mode.value,
        terms=tuple(one.name for one in model.design.covariates),
        index=index,
        parameters=parameters,
        coefficients=tuple(model.coefficients()),
        smooths=tuple(smooth_terms(records, settings.terms, as_glm)),
        residuals=residuals_of(records, with_fields, as_glm.fit, settings.family),
        rows_read=records.rows_read,
        rows_fitted=sample.rows,
        dropped=records.dropped,
        vertices=tuple(Vertex(at, x, y) for at, (x, y) in enumerate(mesh.vertices.tolist(), 1)),
        triangles=tuple(Triangle(*one) for one in (mesh.triangles + 1).tolist()),
        maps=tuple(
            DensityMap(
                year.year,
                *(
                    tuple(one.tolist())
                    for one in (*grid.places[own].T, total.density, total.log_se)
                ),
            )
            for year, own, total in zip(index, cells, model.totals, strict=True)
        ),
        findings=(
            *model.fit.findings(),
            *identification.findings(sample, model.design, np.eye(len(cells))),
            *about_levels_without_catch(sample, as_glm.fit),
            *doubts.about_index(index),
            *doubts.about_degrees(settings.columns.get(settings.x, settings.x), places),
            *doubts.about_coverage(places, grid.places, grid.areas, reach),
            *covariates.findings(),
            *records.findings,
            *unasked_drops(records),
            *grid.findings(),
        ),
        notes=(*grid.notes, _ABSENT),
    )


def _years(sample: Sample, model: FittedModel, grid: Summed) -> Iterator[SpatialYear]:
    years = sample.years
    nominal, rows = years.means(sample.count / sample.effort), np.bincount(years.codes)
    for at, (total, se) in enumerate(zip(model.totals, model.log_se, strict=True)):
        spread = min(se, _LARGEST_SE)
        yield SpatialYear(
            year=int(years.levels[at]),
            value=total.value,
            se=se,
            bias_corrected=total.bias_corrected,
            cv=math.sqrt(math.expm1(spread**2)),
            lower=total.value * math.exp(-ROUNDED_Z_95 * spread),
            upper=total.value * math.exp(ROUNDED_Z_95 * spread),
            nominal=float(nominal[at] * grid.areas[grid.cells_by_year[at]].sum()),
            rows=int(rows[at]),
        )
