"""The reviewer's checklist as a person reads it."""

from typing import TYPE_CHECKING

from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.assessment import show_assessment, show_remarks

if TYPE_CHECKING:
    from lithodes.diagnostics.review.results import Review


def show_review(result: "Review") -> None:
    show_assessment(result.base)
    print()
    rows = [(one.name, one.outcome.upper(), one.finding) for one in result.checks]
    print_table(("Check", "Outcome", "Finding"), rows)
    show_remarks(result.warnings, ())
