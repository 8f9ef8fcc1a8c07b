"""What the conversions of all data series share."""

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.tokens import Cell, Cells

COMPONENTS = {0: "total", 1: "retained", 2: "discarded"}
MEASURES = {1: "biomass", 2: "numbers"}
MATURITIES = {0: None, 1: "mature", 2: "immature"}
_SERIES_COLUMNS = ("fleet", "season", "sex", "component", "measure", "maturity", "shell", "timing")


def sex_of(work: Conversion, row: Cells) -> str | None:
    """None stands for all the crab in the model."""
    code = row["sex"].whole(0, len(work.sexes))
    return work.sexes[code - 1] if code and len(work.sexes) == 2 else None


def where(work: Conversion, row: Cells) -> Table:
    return {
        "year": int(row["year"]),
        "fleet": work.fleet(row["fleet"]),
        "season": work.season(row["season"]),
        "sex": sex_of(work, row),
    }


def series_name(work: Conversion, rows: list[Cells], *words: str) -> str:
    """The fleet, with the sex and maturity if all the rows share them."""
    shared = [{sex_of(work, row) for row in rows}]
    if work.size.maturities == 2:
        shared.insert(
            0, {row["maturity"].means(MATURITIES) if "maturity" in row else None for row in rows}
        )
    crab = [word for found in shared if len(found) == 1 for word in found if word]
    return "_".join([work.fleet(rows[0]["fleet"]), *crab, *words])


def add_series(work: Conversion, table: str, name: str, rows: list[tuple[Cell, Table]]) -> Table:
    """Add a series' rows to its table. What every row repeats becomes a setting of the series."""
    settings = {}
    for column in _SERIES_COLUMNS:
        values = {cells.get(column) for _, cells in rows}
        if len(values) == 1 and None not in values:
            settings[column] = values.pop()
    for source, cells in rows:
        work.add_row(
            table, source, series=name, **{key: cells[key] for key in cells if key not in settings}
        )
    return settings


def unless_one(name: str, cell: Cell) -> Table:
    return {} if cell == 1 else {name: cell.not_negative()}


def is_fitted(work: Conversion, row: Cells, what: str) -> bool:
    """GMACS fits the model's years and the opening season of the next, and skips other rows."""
    year = int(row["year"])
    if year in work.size.years or (year == work.size.last_year + 1 and row["season"] == 1):
        return True
    work.note(f"{what} outside the model's years are left out, as they are in GMACS.")
    return False
