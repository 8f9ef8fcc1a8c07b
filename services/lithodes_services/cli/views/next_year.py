"""The opening of a year as a person reads it."""

from dataclasses import astuple
from typing import TYPE_CHECKING

from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.layout import show_heading, show_remarks

if TYPE_CHECKING:
    from lithodes.management.next_year.results import NextYear


def show_next_year(result: "NextYear") -> None:
    show_heading(result.stock, result.simulated, result.findings)
    print(f"Opened for {result.year} in {result.folder}\n")
    if result.moved:
        print_table(("Moved", "Was", "Now", "Why"), map(astuple, result.moved))
    if result.to_decide:
        rows = ((one.name, one.now or one.was, one.why) for one in result.to_decide)
        print_table(("For you to decide", "Is", "Why"), rows)
    show_remarks(result.findings, result.notes)
