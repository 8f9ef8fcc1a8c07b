"""What a result says of the data that it read."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from lithodes.results.tables import YEAR, Column, Table


@dataclass(frozen=True)
class Input:
    """The rows that one file gave to one series, or to a table that has no series."""

    table: str
    file: str
    """From the stock's folder, so that it is the same on any machine."""
    series: str | None
    rows: int
    first_year: int | None
    last_year: int | None


def inputs_table(inputs: Iterable[Input]) -> Table:
    return Table.of(
        "inputs",
        "The data that were read: each series' file, rows and years.",
        inputs,
        table=Column("Table"),
        file=Column("File", type="text", about="The file that the rows came from."),
        series=Column("Series"),
        rows=Column("Rows"),
        first_year=replace(YEAR, label="First year"),
        last_year=replace(YEAR, label="Last year"),
    )
