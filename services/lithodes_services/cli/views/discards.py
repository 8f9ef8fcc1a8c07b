"""Shows discards and catch at size to a person."""

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING

from lithodes_services.cli.output import print_table

if TYPE_CHECKING:
    from lithodes.records.catch_at_size.results import CatchAtSize
    from lithodes.records.discards.results import DiscardEstimate, Discards


def _whole(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}"


def _by_method(title: str, labels: list[str], cells: dict[tuple[str, ...], float]) -> None:
    """Each key is a row's labels and then a method, which gets a column."""
    if not cells:
        return
    methods = list(dict.fromkeys(key[-1] for key in cells))
    rows = (
        [*row, *(_whole(cells.get((*row, method))) for method in methods)]
        for row in sorted({key[:-1] for key in cells})
    )
    print(title)
    print_table([*labels, *methods], rows, range(len(labels), len(labels) + len(methods)))


def _show_intervals(estimates: Iterable["DiscardEstimate"], level: float) -> None:
    print(f"Bootstrap {100 * level:g}% intervals of discard mortality, lb")
    rows = (
        [str(one.year), one.method, *map(_whole, (one.mortality_lb, one.lower_lb, one.upper_lb))]
        for one in estimates
    )
    print_table(["Year", "Method", "Estimate", "Lower", "Upper"], rows, (2, 3, 4))


def show_discards(result: "Discards") -> None:
    counted = [one for one in result.estimates if one.discards_number is not None]
    weighed = [one for one in result.estimates if one.discards_number is None]
    numbers: dict[tuple[str, ...], float] = {
        (str(one.year), one.method): one.discards_number or 0 for one in counted
    }
    _by_method("Discarded crab", ["Year"], numbers)
    title = f"Discard mortality, lb, at a handling mortality of {result.handling_mortality:g}"
    for group in (counted, weighed):
        _by_method(
            title, ["Year"], {(str(one.year), one.method): one.mortality_lb for one in group}
        )
    if result.interval_level:
        _show_intervals(result.estimates, result.interval_level)
    _by_method(
        "Discard mortality, lb, predicted without observers",
        ["Year", "Approach"],
        {
            (str(one.year), one.approach, one.method): one.mortality_lb
            for one in result.without_observers
        },
    )


def show_catch_at_size(result: "CatchAtSize") -> None:
    classes = [f"{lower:g} to under {upper:g}" for lower, upper in pairwise(result.size_breaks)]
    for one in result.years:
        print(
            f"{one.year}: {_whole(one.crab_measured)} crab from {one.vessels_sampled} vessels, "
            f"sample size {one.sample_size:g}"
            + (f", catch {_whole(one.total)}" if one.total else "")
        )
        numbers = one.numbers or [None] * len(classes)
        rows = zip(
            classes, (f"{p:.4f}" for p in one.proportions), map(_whole, numbers), strict=True
        )
        print_table(["Size, mm", "Proportion", "Crab"], rows, (1, 2))
