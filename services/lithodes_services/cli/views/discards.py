"""Shows discards and catch at size to a person."""

from typing import TYPE_CHECKING

from lithodes.results import Table
from lithodes_services.cli.views.layout import show_caveats, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.records.catch_at_size.results import CatchAtSize
    from lithodes.records.discards.results import Discards


def _by_method(title: str, table: Table, value: str, *keys: str) -> None:
    if table.rows:
        print(title)
        show_table(
            table.select(*keys, "method", value)
            .wide("method", value)
            .sorted_by(*keys)
            .without_units()
        )


def show_discards(result: "Discards") -> None:
    show_caveats(result.is_simulated, result.findings)
    every = result.table("discards")
    observed = every.where(approach="observer")
    counted = observed.where(lambda row: row["discards_number"] is not None)
    _by_method("Discarded crab", counted, "discards_number", "year")
    title = f"Discard mortality, lb, at a handling mortality of {result.handling_mortality:g}"
    for methods in (counted, observed.where(discards_number=None)):
        _by_method(title, methods, "mortality_lb", "year")
    if result.interval_level:
        print(f"Bootstrap {100 * result.interval_level:g}% intervals of discard mortality")
        show_table(observed, "year", "method", "mortality_lb", "lower_lb", "upper_lb")
    predicted = every.where(lambda row: row["approach"] != "observer")
    title = "Discard mortality, lb, predicted without observers"
    _by_method(title, predicted, "mortality_lb", "year", "approach")
    show_remarks(result.findings, result.notes)


def show_catch_at_size(result: "CatchAtSize") -> None:
    show_caveats(result.is_simulated, result.findings)
    show_table(result.table("samples"))
    for table in result.table("catch_at_size").groups("year").values():
        show_table(table)
    show_remarks(result.findings, result.notes)
