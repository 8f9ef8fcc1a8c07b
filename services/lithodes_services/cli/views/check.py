"""The check of a stock as a person reads it."""

from typing import TYPE_CHECKING

from lithodes_services.cli.views.layout import show_heading, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.assessment.check import Checked


def show_checked(result: "Checked") -> None:
    show_heading(result.stock, result.simulated, result.findings)
    print()
    show_table(result.table("inputs"))
    show_remarks(result.findings, result.notes)
    doubts = sum(one.severity == "doubt" for one in result.findings)
    print(f"\nSerious findings: {len(result.serious_findings)}. Warnings: {doubts}.")
