"""The file in which a stock keeps last year's estimates."""

from typing import ClassVar

from lithodes.errors import Place
from lithodes.files.folder import Folder
from lithodes.files.table import read_table, table_text
from lithodes.kinds.starts import CarriedStarts
from lithodes.kinds.validation import Row, require_distinct, validate

CARRIED_FILE = "carried_starts.csv"

_HEADING = (
    "# Last year's estimates, from which the fit starts. Each is passed over if its start in\n"
    "# stock.toml is no longer stock_start, or it is out of bounds. This file may be deleted.\n"
)


class CarriedRow(Row):
    """Last year's estimates, from which the fit starts. `next-year` writes the file."""

    key: ClassVar[tuple[str, ...]] = ("name",)

    name: str
    """The parameter's name."""
    value: float
    """Last year's estimate, in the parameter's own units. One that is out of bounds is passed
    over."""
    stock_start: float
    """Its start in `stock.toml` at the time. If that has been edited since, the estimate is passed
    over."""


def read_carried(folder: Folder) -> CarriedStarts | None:
    if not folder.has(CARRIED_FILE):
        return None
    file = folder.label(CARRIED_FILE)
    rows = tuple(
        validate(CarriedRow, {**one.cells, "place": one.place}, one.place)
        for one in read_table(folder.content(CARRIED_FILE), file)
    )
    require_distinct(rows)
    values = {row.name: row.value for row in rows}
    return CarriedStarts(Place(file), values, {row.name: row.stock_start for row in rows})


def carried_content(starts: CarriedStarts) -> bytes:
    rows = [
        {"name": name, "value": value, "stock_start": starts.stock_starts[name]}
        for name, value in starts.by_name.items()
    ]
    return (_HEADING + table_text(rows)).encode()
