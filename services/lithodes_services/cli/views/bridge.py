"""A bridge as a person reads it."""

from typing import TYPE_CHECKING

from lithodes_services.cli.views.layout import show_heading, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.diagnostics.bridge.results import Bridge


def show_bridge(result: "Bridge") -> None:
    show_heading(result.title, result.is_simulated, result.findings)
    print()
    steps = result.table("steps").without("step", "failure")
    changes = {name: "+/-" for name in steps.columns if name.endswith("_change")}
    has_failures = not all(steps.cells("converged"))
    show_table(
        steps.labelled(**changes)
        if has_failures
        else steps.labelled(**changes).without("converged")
    )
    said = ["The MMB is at mating in the year shown."] * any(steps.cells("mmb"))
    print(*said, *["Every step converged."] * (not has_failures))
    show_remarks(result.findings)
