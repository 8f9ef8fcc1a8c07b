"""The reviewer's checklist as a person reads it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from lithodes_services.cli.views.assessment import show_assessment
from lithodes_services.cli.views.layout import show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.diagnostics.review.results import Review


def show_review(result: "Review") -> None:
    # A better minimum belongs above the OFL that it puts in doubt.
    findings = (*result.serious_findings, *result.base.findings)
    show_assessment(replace(result.base, findings=findings))
    print()
    show_table(result.table("checks"))
    show_remarks(result.findings)
