"""Carries the tables of conditions, such as the seasons' lengths, into the new year."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.validation import Row
from lithodes.stocks.length_based import tables as rows
from lithodes.stocks.next_year.rows import understood

# With the columns that tell apart what is carried forward on its own.
_SUBJECTS: dict[type[Row], tuple[str, ...]] = {
    rows.SeasonRow: (),
    rows.WeightRow: ("sex", "maturity"),
    rows.CurveRow: ("curve",),
    rows.CovariateRow: ("covariate",),
    rows.HandlingRow: ("fleet",),
}


def is_carried(table: type[Row]) -> bool:
    return table in _SUBJECTS


def carried_rows(
    stock: Stock[AssessmentModel], tables: Mapping[str, Sequence[Record]], last: int, ahead: bool
) -> Iterator[tuple[str, str, list[Record]]]:
    """The table, a description and the new rows, for whatever `tables` lack of the new year.

    With `ahead`, what the stock has for the year after its last goes on a year too.
    """
    for table in filter(is_carried, stock.settings.tables):
        columns = _SUBJECTS[table]
        now = understood(stock.settings, table, tables.get(table.table, ()))
        for subject, (source, year) in _steps(stock, table, last, ahead).items():
            own = [one for one in now if one.of(columns) == subject]
            copied = [one.record for one in own if one.year == source]
            if copied and not any(one.year == year for one in own):
                of = "".join(f"{word} " for word in subject if word != "all")
                new = [replace(one, cells={**one.cells, "year": year}) for one in copied]
                yield table.table, f"{of}{year} is as {source}", new


def with_carried_rows(stock: Stock[AssessmentModel], last: int) -> dict[str, tuple[Row, ...]]:
    """The same for a stock that has been validated: all its tables, with those rows added."""
    tables = dict(stock.tables)
    for table in filter(is_carried, stock.settings.tables):
        columns = _SUBJECTS[table]
        for subject, (source, year) in _steps(stock, table, last, ahead=True).items():
            own = [r for r in stock.rows(table) if tuple(map(vars(r).get, columns)) == subject]
            if not any(vars(row)["year"] == year for row in own):
                copied = (row for row in own if vars(row)["year"] == source)
                tables[table.table] += (*(row.model_copy(update={"year": year}) for row in copied),)
    return tables


def _steps(
    stock: Stock[AssessmentModel], table: type[Row], last: int, ahead: bool
) -> dict[tuple[Hashable, ...], tuple[int, int]]:
    """For each subject, the year to copy and the year to give it to."""
    if table is rows.HandlingRow:
        # Each fleet keeps the rate of its last catch. An imported model has zero in a closed year.
        catches = sorted(stock.rows(rows.CatchRow), key=lambda row: row.year)
        return {(row.fleet,): (row.year, last + 1) for row in catches}
    steps = {}
    for year in (last, last + 1) if ahead else (last,):
        for row in map(vars, stock.rows(table)):
            if row["year"] == year:
                steps[tuple(row[column] for column in _SUBJECTS[table])] = year, year + 1
    return steps
