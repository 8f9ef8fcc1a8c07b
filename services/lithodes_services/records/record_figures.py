"""The figures of results that come from survey and fishery records."""

from collections.abc import Callable

from lithodes.results import Result
from lithodes_services.records.figure_rows import Figures, from_table
from lithodes_services.rpc.v1.cpue_pb2 import CleanedRecords
from lithodes_storage.runs import Figure


def _smoothed(result: Result) -> Figures:
    yield from from_table(result.table("summary"), "sigma", "objective")
    yield from from_table(result.table("biomass"), biomass="value")
    yield from from_table(result.table("strata"), part="{stratum}", biomass="value")


def _discards(result: Result) -> Figures:
    amounts = "mortality_lb", "discards_lb", "discards_number"
    return from_table(result.table("discards"), *amounts, label="{method} ({approach})")


def _catch_at_size(result: Result) -> Figures:
    yield from from_table(result.table("samples"), "total", "sample_size")
    yield from from_table(result.table("catch_at_size"), "proportion", label="{size_from:.10g}")


def _depletion(result: Result) -> Figures:
    yield from from_table(result.table("summary"), "ratio")
    yield from from_table(result.table("seasons"), "catchability", "initial_abundance")


def of_cleaned(message: CleanedRecords) -> Figures:
    """Straight from the message, since making its result would parse every record."""
    for name in ("rows_read", "rows_kept"):
        yield Figure("", name, "", None, float(getattr(message, name)), None, "")


BY_RESULT: dict[str, Callable[[Result], Figures]] = {
    "smoothed": _smoothed,
    "discards": _discards,
    "catch_at_size": _catch_at_size,
    "cpue": lambda result: from_table(result.table("index"), index="value"),
    "spatial_index": lambda result: from_table(
        result.table("index"), "bias_corrected", index="value"
    ),
    "soak": lambda result: from_table(result.table("cpue").without_units(), cpue="value"),
    "depletion": _depletion,
}
