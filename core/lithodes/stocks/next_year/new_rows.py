"""Adds a year's rows to a table, from a file of new rows or from the whole updated table."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lithodes.files.dates import season_start
from lithodes.files.table import Record
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.sizes import SizeClasses
from lithodes.kinds.validation import Row
from lithodes.results import Case, Finding, about_cases
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.length_based.size_columns import class_of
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
    if records:
        given_records = [_headed_like(model, table, one, records[-1]) for one in given_records]
    old, given = understood(model, table, records), understood(model, table, given_records)
    rows, added, replaced, absent = (_by_key if table.key else _by_count)(table, old, given)
    late = [one for one in added if one.year and one.year <= last]
    kept = "kept" if table.key else "dropped"
    leads = {
        "rows_replaced": (f"The new {table.table} table changes earlier rows", replaced),
        "rows_added_late": (f"The new {table.table} table adds rows to earlier years", late),
        "rows_doubled": (
            "These new rows are added beside the stock's own for that year, and do not replace "
            "them, since their fleet, season, sex or the like differs",
            _beside_others(late, old),
        ),
        "rows_repeated": (
            f"These new rows of {table.table} are the same as the year before's, as if copied",
            _copied(added, old),
        ),
        "rows_not_given": (f"The new {table.table} table lacks these, which are {kept}", absent),
    }
    findings = [
        finding
        for code, (lead, each) in leads.items()
        for finding in about_cases(code, "doubt", lead, (_case(table, one) for one in each))
    ]
    return Merged([one.record for one in rows], len(added), len(replaced), findings)


def _beside_others(added: list[Understood], old: list[Understood]) -> list[Understood]:
    had = {one.of(("series", "year")) for one in old if one.values.get("series")}
    return [one for one in added if one.of(("series", "year")) in had]


def _copied(added: list[Understood], old: list[Understood]) -> list[Understood]:
    measured = ("series", "observed", "by_size")
    had = {
        (one.year + 1, *one.of(measured)) for one in old if one.year and one.values.get("series")
    }
    return [
        one for one in added if any(one.of(measured)[1:]) and (one.year, *one.of(measured)) in had
    ]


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


def _size_columns(record: Record, sizes: SizeClasses) -> dict[int, str]:
    """By class. Empty if any is amiss, so that validation sees the headings as they were typed."""
    try:
        classes = {name: class_of(name, sizes) for name in (*record.cells, *record.blank)}
    except ValueError:
        return {}
    pairs = [(at, name) for name, at in classes.items() if at is not None]
    return dict(pairs) if len(dict(pairs)) == len(pairs) else {}


def _headed_like(model: AssessmentModel, table: type[Row], record: Record, old: Record) -> Record:
    """A size class or the year may be headed in several ways, and a table has room for only one."""
    names = {}
    if is_length_based(model):
        own, usual = (_size_columns(one, model.sizes) for one in (record, old))
        names = {name: usual.get(at, name) for at, name in own.items()}
    if "year" in table.model_fields and "season" not in table.model_fields:
        was, now = ("year" if "year" in one.cells else "season" for one in (old, record))
        names |= {now: was} if was in old.cells and was not in record.cells else {}
    cells = {names.get(name, name): cell for name, cell in record.cells.items()}
    if names.get("season") == "year" and (year := season_start(str(cells.get("year")))):
        cells["year"] = str(year)
    return replace(record, cells=cells, blank=tuple(names.get(one, one) for one in record.blank))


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
