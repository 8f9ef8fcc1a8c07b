"""The figures of results that come from survey and fishery records."""

from collections.abc import Callable
from typing import Any

from lithodes_services.records.figure_rows import Figures, from_fields, from_series
from lithodes_services.rpc.messages import optional
from lithodes_services.rpc.v1 import cpue_pb2, discards_pb2, survey_pb2
from lithodes_storage.runs import Figure


def _smoothed(result: survey_pb2.Smoothed) -> Figures:
    yield from from_fields(result, "", "", None, sigma="", objective="")
    yield from from_series(result.biomass, "", "biomass", result.biomass_unit)
    for one in result.strata:
        yield from from_series(one.biomass, one.stratum, "biomass", result.biomass_unit)


def _discards(result: discards_pb2.Discards) -> Figures:
    for one in (*result.estimates, *result.without_observers):
        label, se = f"{one.method} ({one.approach})", optional(one, "se_lb")
        yield Figure("", "mortality_lb", label, one.year, one.mortality_lb, se, "lb")
        yield from from_fields(one, "", label, one.year, discards_lb="lb", discards_number="crab")


def _catch_at_size(result: discards_pb2.CatchAtSize) -> Figures:
    for one in result.years:
        yield from from_fields(one, "", "", one.year, total="crab", sample_size="")
        for size, share in zip(result.size_breaks, one.proportions, strict=False):
            yield Figure("", "proportion", f"{size:.10g}", one.year, share, None, "")


def _depletion(result: cpue_pb2.Catchabilities) -> Figures:
    yield from from_fields(result, "", "", None, ratio="")
    for one in result.seasons:
        yield from from_fields(one, "", "", one.year, catchability="", initial_abundance="")


BY_RESULT: dict[str, Callable[[Any], Figures]] = {
    "smoothed": _smoothed,
    "discards": _discards,
    "catch_at_size": _catch_at_size,
    "cpue": lambda result: from_series(result.index, "", "index", ""),
    "soak": lambda result: from_series(result.cpue, "", "cpue", ""),
    "cleaned": lambda result: from_fields(result, "", "", None, rows_read="", rows_kept=""),
    "depletion": _depletion,
}
