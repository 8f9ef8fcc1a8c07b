"""Cleaned records, and what the tables of every CPUE result share."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lithodes.kinds.cpue.levels import EXACT_BELOW, spelled
from lithodes.kinds.cpue.reported import Dropped
from lithodes.results import Column, Result, Table
from lithodes.results.column_types import column_type

ROWS, ROWS_READ = Column("Rows"), Column("Rows read")
PERIOD = {
    "period": Column("Period", of=lambda one: "{}-{}".format(*one.years)),
    "first_year": Column("First year", form="d", of=lambda one: one.years[0]),
    "last_year": Column("Last year", form="d", of=lambda one: one.years[1]),
}


def dropped_table(dropped: Iterable[Dropped]) -> Table:
    return Table.of(
        "dropped",
        "The rows of your table that were dropped, and why.",
        dropped,
        step=Column("Step", type="text", about="The cleaning step that dropped them."),
        reason=Column("Why", type="text", about="Why they were dropped."),
        rows=Column("Rows", about="How many were dropped."),
        rows_left=Column("Left", type="integer", about="How many rows were left after that."),
        first_lines=Column(
            "First lines",
            of=lambda one: ", ".join(map(str, one.first_lines)),
            type="text",
            about="Where the first few are in your file.",
        ),
    )


def _typed(cells: list[str | float | None]) -> Sequence[str | float | None]:
    """A column's numbers, which a server sends as text. Codes such as 007 stay as they are."""
    numbers: dict[str | float | None, float] = {}
    for cell in {cell for cell in cells if cell is not None}:
        try:
            numbers[cell] = number = float(cell)
        except ValueError:
            return cells
        if not abs(number) < EXACT_BELOW or cell not in (number, spelled(number)):
            return cells
    if all(number.is_integer() for number in numbers.values()):
        numbers = {cell: int(number) for cell, number in numbers.items()}
    return [numbers.get(cell) for cell in cells]


@dataclass(frozen=True)
class Cleaned(Result):
    rows_read: int
    rows_kept: int
    dropped: tuple[Dropped, ...]
    warnings: tuple[str, ...]
    columns: dict[str, list[str | float | None]]
    """The rows that are left. A blank is None."""

    def tidy(self) -> Iterator[Table]:
        kept = Column("Rows kept", type="integer", about="How many are left.")
        yield Table.of(
            "summary", "How many rows are left.", [self], rows_read=ROWS_READ, rows_kept=kept
        )
        yield dropped_table(self.dropped)

    def further(self) -> Iterator[Table]:
        typed = {name: _typed(own) for name, own in self.columns.items()}
        cells = zip(*typed.values(), strict=True)
        rows = tuple(dict(zip(self.columns, row, strict=True)) for row in cells)
        columns = {
            name: Column(name, form=".15g", type=column_type(None, own), about="As in your table.")
            for name, own in typed.items()
        }
        yield Table(
            "records", "The rows that are left, with the columns of your own table.", columns, rows
        )
