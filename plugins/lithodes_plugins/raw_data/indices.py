"""A standardized index from catch and effort."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from lithodes.errors import Place
from lithodes.files.columns import Columns
from lithodes.kinds import Prepared, RawData
from lithodes.kinds.validation import validate
from lithodes.stocks.length_based.settings import LengthBasedSettings


class Cpue(RawData):
    """An index and its CVs, as `lithodes cpue` gives them."""

    name = "cpue"
    makes = "indices"
    needs = ("records",)
    may_have = ("codes", "blocks")

    options: dict[str, Any] = Field(default_factory=dict)

    def prepare(
        self, series: str, tables: Mapping[str, Columns], model: LengthBasedSettings
    ) -> Prepared:
        from lithodes.records.cpue.api import standardize
        from lithodes.records.cpue.lookups import block_weights, code_map
        from lithodes.records.cpue.settings import Standardization

        records, options = tables["records"], dict(self.options)
        if "codes" in tables:
            options["cleaning"] = [code_map(tables["codes"], records), *options.get("cleaning", ())]
        if "blocks" in tables:
            options["index"] = block_weights(tables["blocks"], options.pop("block", "block"))
        result = standardize(records, validate(Standardization, options, Place("options")))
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
        return Prepared({"indices": rows}, how, result.warnings)
