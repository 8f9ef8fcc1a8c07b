"""A standardized index from catch and effort."""

from collections.abc import Mapping, Sequence
from statistics import geometric_mean
from typing import TYPE_CHECKING, Any

import lithodes
from lithodes.kinds import Columns, Prepared
from lithodes_plugins.raw_data.options import Calculated

if TYPE_CHECKING:
    from lithodes import LengthBasedModel


class Cpue(Calculated):
    """An index and its CVs, as `lithodes cpue` gives them.

    Its tables are `records`, and optionally `codes`, which are mapped before other cleaning,
    `blocks` and `knots`. Its `options` are those of `lithodes.standardize`, and `block` for the
    records' column of blocks.

    Example: tables.records = "raw/pots.csv", options = { count = "legal_males", terms = "vessel,
    month" }
    """

    name = "cpue"
    makes = "indices"
    needs = ("records",)
    may_have = ("codes", "blocks", "knots")

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: "LengthBasedModel"
    ) -> Prepared:

        options = _with_lookups(self.options, tables)
        if "blocks" in tables:
            options["index"] = lithodes.block_weights(
                tables["blocks"], options.pop("block", "block")
            )
        result = lithodes.standardize(tables["records"], **options)
        return _prepared(series, result, [one.value for one in result.index])


class SpatialIndex(Calculated):
    """An index and its CVs, as `lithodes spatial-index` gives them.

    Its tables are `records` and `grid`, and optionally `vertices` with `triangles`, `codes` and
    `knots`. Its `options` are those of `lithodes.spatial_index`.

    Example: tables = { records = "raw/pots.csv", grid = "raw/grid.csv" }, options.count = "crab"
    """

    name = "spatial_index"
    makes = "indices"
    needs = ("records", "grid")
    may_have = ("vertices", "triangles", "codes", "knots")

    bias_corrected: bool = True
    """Use the index that is corrected for bias, and not the sum at the most likely map."""
    relative: bool = True
    """Scale it to a geometric mean of one, as a CPUE index is. Otherwise it is the grid's total."""

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: "LengthBasedModel"
    ) -> Prepared:
        if "mesh" in self.options:
            # It would read a folder that is not the stock's.
            raise ValueError("options.mesh: give its vertices and triangles among the tables")
        mesh = {name: tables.get(name) for name in ("vertices", "triangles")}
        options = _with_lookups(self.options, tables)
        result = lithodes.spatial_index(tables["records"], tables["grid"], **mesh, **options)
        totals = [one.bias_corrected if self.bias_corrected else one.value for one in result.index]
        if min(totals) <= 0:
            raise ValueError(
                " ".join(["the index cannot be corrected for bias.", *result.warnings])
            )
        scale = geometric_mean(totals) if self.relative else 1.0
        return _prepared(series, result, [one / scale for one in totals])


def _with_lookups(given: Mapping[str, Any], tables: Mapping[str, Columns]) -> dict[str, Any]:
    options = dict(given)
    if "codes" in tables:
        codes = lithodes.code_map(tables["codes"], tables["records"].named(options.get("columns")))
        options["cleaning"] = [codes, *options.get("cleaning", ())]
    if "knots" in tables:
        options["knots"] = lithodes.smooth_knots(tables["knots"])
    return options


def _prepared(series: str, result: Any, values: Sequence[float]) -> Prepared:
    if not result.converged:
        raise ValueError(" ".join(["the CPUE model did not converge.", *result.warnings]))
    rows = [
        {"series": series, "year": one.year, "observed": value, "cv": one.cv}
        for one, value in zip(result.index, values, strict=True)
    ]
    how = (
        f"a {result.family} model with {', '.join(result.terms)}, on "
        f"{result.rows_fitted:,} of {result.rows_read:,} rows"
    )
    return Prepared({"indices": rows}, how, result.findings)
