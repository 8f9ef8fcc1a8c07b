"""Adds a year's rows to a table, from a file of new rows or from the whole updated table."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lithodes.files.size_headings import size_span
from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.validation import Row
from lithodes.results import Case, Finding, about_cases
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.tables import CatchRow, TagRow
from lithodes.stocks.next_year.rows import Understood, understood
from lithodes.stocks.next_year.yearly_tables import is_carried

_SUBJECTS = ("series", "fishery", "fleet", "curve", "covariate")


@dataclass(frozen=True)
class Merged:
    records: list[Record]
    added: int
    replaced: int
    findings: list[Finding]


def merged(
    model: AssessmentModel,
    table: type[Row],
    records: Sequence[Record],
    given_records: Sequence[Record],
    last: int,
) -> Merged:
    old = understood(model, table, records)
    given = [_headed_like(one, old) for one in understood(model, table, given_records)]
    rows, added, replaced, absent = (_by_key if table.key else _by_count)(table, old, given)
    late = [one for one in added if one.year and one.year <= last]
    kept = "kept" if table.key else "dropped"
    leads = {
        "rows_replaced": (f"The new {table.table} table changes earlier rows", replaced),
        "rows_added_late": (f"The new {table.table} table adds rows to earlier years", late),
        "rows_not_given": (f"The new {table.table} table lacks these, which are {kept}", absent),
    }
    findings = [
        finding
        for code, (lead, each) in leads.items()
        for finding in about_cases(code, "doubt", lead, (_case(table, one) for one in each))
    ]
    return Merged([one.record for one in rows], len(added), len(replaced), findings)


def _by_key(
    table: type[Row], old: list[Understood], given: list[Understood]
) -> tuple[list[Understood], ...]:
    """All the rows; then the added, the replaced, and those missing from a whole table."""
    rows, added, replaced = list(old), [], []
    positions = {one.of(table.key): at for at, one in enumerate(old)}
    for one in given:
        # A row that is given twice is added twice, for validation to refuse.
        if (at := positions.pop(one.of(table.key), None)) is None:
            added.append(one)
        elif one.values != old[at].values:
            rows[at] = one
            replaced.append(one)
    left = [old[at] for at in positions.values()]
    had, lacks = (Counter(one.of(_SUBJECTS) for one in each) for each in (old, left))
    absent = [one for one in left if 2 * lacks[one.of(_SUBJECTS)] < had[one.of(_SUBJECTS)]]
    return [*rows, *added], added, replaced, absent


def _by_count(
    table: type[Row], old: list[Understood], given: list[Understood]
) -> tuple[list[Understood], ...]:
    """Rows such as tag returns may repeat, so only a whole table can correct them."""
    added, absent = _beyond(table, given, old), _beyond(table, old, given)
    years = {one.year for one in old}
    has_every_year = len(years) > 1 and years <= {one.year for one in given}
    if 2 * len(absent) > len(old) and not has_every_year:
        return [*old, *given], given, [], []
    dropped = set(map(id, absent))
    return [*(one for one in old if id(one) not in dropped), *added], added, [], absent


def _beyond(table: type[Row], rows: list[Understood], others: list[Understood]) -> list[Understood]:
    columns = [name for name in table.model_fields if name != "place"]
    spare, found = Counter(one.of(columns) for one in others), []
    for one in rows:
        spare[one.of(columns)] -= 1
        if spare[one.of(columns)] < 0:
            found.append(one)
    return found


def _size_columns(record: Record) -> list[str]:
    sizes = {name: span for name in (*record.cells, *record.blank) if (span := size_span(name))}
    return sorted(sizes, key=sizes.__getitem__)


def _headed_like(one: Understood, old: Sequence[Understood]) -> Understood:
    """Any size within a class may head its column, and a table has room for only one."""
    own, usual = _size_columns(one.record), _size_columns(old[-1].record) if old else []
    if "by_size" not in one.values or len(own) != len(usual):
        return one
    names = dict(zip(own, usual, strict=True))
    cells = {names.get(name, name): cell for name, cell in one.record.cells.items()}
    blank = tuple(names.get(name, name) for name in one.record.blank)
    return one._replace(record=replace(one.record, cells=cells, blank=blank))


def _case(table: type[Row], one: Understood) -> Case:
    subject = next(filter(None, one.of(_SUBJECTS)), None)
    words = " ".join(str(word) for word in (subject, one.year) if word)
    return Case(words or str(one.record.place), table.table, one.values.get("series"), one.year)


def missing_rows(old: Stock[AssessmentModel], new: Draft, last: int) -> list[Finding]:
    """For each series that had a row in the last year, or the one after for a survey."""
    findings = []
    for table in old.settings.tables:
        if is_carried(table) or table is TagRow:
            continue
        # By the records, since a closed year's zero is given and is no row.
        records = understood(old.settings, table, new.tables.get(table.table, ()))
        now = set(_series_years(one.values for one in records))
        latest = dict(sorted(_series_years(map(vars, old.rows(table)))))
        lacking = (
            Case(f"{name} {year + 1}".strip(), table.table, name or None, year + 1)
            for name, year in latest.items()
            if year >= last and (name, year + 1) not in now
        )
        lead = f"The {table.table} table still lacks these rows"
        if table is CatchRow:
            lead += ", and a fleet with none is taken not to have fished"
        findings += about_cases("rows_missing", "doubt", lead, lacking, most=100)
    return findings


def _series_years(rows: Iterable[dict[str, Any]]) -> Iterator[tuple[str, int]]:
    for row in rows:
        if row.get("year"):
            yield next((row[name] for name in _SUBJECTS if row.get(name)), ""), row["year"]
