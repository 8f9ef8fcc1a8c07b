"""What the views share: headings, findings and tidy tables."""

from collections.abc import Iterable

from lithodes.results import Finding, Table
from lithodes.results.display import ASSUMED
from lithodes.results.findings import TERM_ASSUMED
from lithodes_services.cli.output import print_table


def show_heading(title: str, simulated: bool, findings: Iterable[Finding] = ()) -> None:
    """Serious findings stand here, above every number. `show_remarks` gives the others."""
    print(title)
    show_caveats(simulated, findings)


def show_caveats(simulated: bool, findings: Iterable[Finding]) -> None:
    findings = list(findings)
    if simulated:
        print("DEMONSTRATION, NOT ADVICE: some of these data are simulated.")
    if any(one.code == TERM_ASSUMED for one in findings):
        print(ASSUMED)
    show_serious(findings)


def show_serious(findings: Iterable[Finding]) -> None:
    for message in dict.fromkeys(one.message for one in findings if one.is_serious):
        print(f"SERIOUS: {message}")


def show_remarks(findings: Iterable[Finding], notes: Iterable[str] = ()) -> None:
    said = [(one.severity, one.message) for one in findings] + [("note", one) for one in notes]
    for severity, label in (("doubt", "Warning"), ("note", "Note")):
        for message in dict.fromkeys(text for own, text in said if own == severity):
            print(f"{label}: {message}")


def _is_number(cell: object) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def show_table(table: Table, *names: str) -> None:
    """These columns, or all. A table with no rows, or a column with no cells, is left out."""
    columns = {
        name: table.columns[name]
        for name in names or table.columns
        if any(cell not in (None, "") for cell in table.cells(name))
    }
    if columns:
        is_numeric = (any(map(_is_number, table.cells(name))) for name in columns)
        print_table(
            [one.heading for one in columns.values()],
            ([one.shown(row[name]) for name, one in columns.items()] for row in table.rows),
            numeric=[at for at, numeric in enumerate(is_numeric) if numeric],
        )
