"""A standardized index from catch and effort."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import lithodes
from lithodes.kinds import Columns, Prepared
from lithodes_plugins.raw_data.options import Calculated

if TYPE_CHECKING:
    from lithodes import LengthBasedModel


class Cpue(Calculated):
    """An index and its CVs, as `lithodes cpue` gives them."""

    name = "cpue"
    makes = "indices"
    needs = ("records",)
    may_have = ("codes", "blocks", "knots")

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: "LengthBasedModel"
    ) -> Prepared:

        records, options = tables["records"], dict(self.options)
        if "codes" in tables:
            options["cleaning"] = [
                lithodes.code_map(tables["codes"], records.named(options.get("columns"))),
                *options.get("cleaning", ()),
            ]
        if "blocks" in tables:
            options["index"] = lithodes.block_weights(
                tables["blocks"], options.pop("block", "block")
            )
        if "knots" in tables:
            options["knots"] = lithodes.smooth_knots(tables["knots"])
        result = lithodes.standardize(records, **options)
        if not result.converged:
            raise ValueError(" ".join(["the CPUE model did not converge.", *result.warnings]))
        rows = [
            {"series": series, "year": one.year, "observed": one.value, "cv": one.cv}
            for one in result.index
        ]
        how = (
            f"a {result.family} model with {', '.join(result.terms)}, on "
            f"{result.rows_fitted:,} of {result.rows_read:,} rows"
        )
        return Prepared({"indices": rows}, how, result.findings)
