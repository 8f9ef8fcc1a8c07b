"""Rows and cells that say that nothing was observed: blanks, codes, and a closed year's zero."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from lithodes.files.missing_codes import is_code, missing_codes
from lithodes.files.size_headings import size_span
from lithodes.files.table import Record
from lithodes.results import Case, Finding, Severity, about_cases

Understood = tuple[list[Record], list[Finding]]

_MEASURED = {
    "catch": ("observed", "effort"),
    "indices": ("observed", "cv"),
    "compositions": ("sample_size",),
    "tags": ("count", "recapture_size"),
    "increments": ("increment",),
    "covariates": ("value",),
}
_OBSERVED = {"indices": "observed", "tags": "count", "increments": "increment"}
# A class that usually holds this much of a sample is seldom truly empty.
_WELL_FILLED = 0.05


def number(cell: Any) -> float | None:
    try:
        return float(cell)
    except (TypeError, ValueError):
        return None


def about_records(
    code: str, severity: Severity, lead: str, table: str, records: Iterable[Record]
) -> list[Finding]:
    def case(record: Record) -> Case:
        series, year = record.cells.get("series"), str(record.cells.get("year", ""))
        words = f"{table}.{series} in {year}" if series else f"{table}, line {record.place.line}"
        return Case(words, table, series, int(year) if year.isdecimal() and len(year) < 5 else None)

    return about_cases(code, severity, lead, map(case, records))


def _grouped(records: Iterable[Record], *columns: str) -> Iterable[list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[tuple(record.cells.get(one) for one in columns)].append(record)
    return groups.values()


def _sizes_in(record: Record) -> list[str]:
    return [column for column in record.cells if size_span(column)]


def without_codes(table: str, records: Sequence[Record]) -> Understood:
    """A code that cannot be data is a blank. One that could be is left for the author to judge."""
    blanked: dict[int, list[str]] = defaultdict(list)
    suspect = []
    for own in _grouped(records, "series", "covariate") if table in _MEASURED else ():
        for column in (*_MEASURED[table], *(_sizes_in(own[0]) if table == "compositions" else ())):
            values = [number(one.cells.get(column)) or 0.0 for one in own]
            is_signed = table == "covariates"
            codes = missing_codes(filter(None, values), may_be_negative=is_signed)
            for record, value in zip(own, values, strict=True):
                if value in codes and value < -1 and not is_signed:
                    blanked[id(record)].append(column)
                elif (
                    value in codes
                    and (value > 0 or is_signed)
                    and not _is_among_counts(record, column)
                ):
                    suspect.append(record)
    kept = [_without(one, blanked[id(one)]) if id(one) in blanked else one for one in records]
    lead = "These rows have a code such as -9 or -999, which is read as a blank"
    coded = (one for one in records if id(one) in blanked)
    findings = about_records("missing_code", "doubt", lead, table, coded)
    lead = (
        "These rows have a value such as 999 or -99 that is far from the rest, and it is fitted as "
        "data. If it stands for a missing value, leave it blank"
    )
    return kept, findings + about_records("missing_code_fitted", "serious", lead, table, suspect)


def _is_among_counts(record: Record, column: str) -> bool:
    """One year's sample may be many times the others."""
    values = [number(record.cells[one]) or 0.0 for one in _sizes_in(record)]
    rest = [one for one in values if not is_code(one)]
    return bool(size_span(column)) and 5 * max(rest, default=0) > float(record.cells[column])


def _without(record: Record, columns: Sequence[str]) -> Record:
    cells = {name: cell for name, cell in record.cells.items() if name not in columns}
    return Record(cells, record.place, (*record.blank, *columns))


def without_empty_rows(table: str, records: Sequence[Record]) -> Understood:
    if table == "compositions":
        samples = _grouped(records, "series", "year", "sample")
        empty = [one for own in samples if all(map(_has_no_crab, own)) for one in own]
    else:
        empty = [one for one in records if _OBSERVED.get(table) in one.blank]
    lead = "These rows have nothing observed, and are left out"
    return _less(records, empty), about_records("blank_rows", "note", lead, table, empty)


def _has_no_crab(record: Record) -> bool:
    """Zeros beside a sample size above zero contradict it, and are left to be refused."""
    cells = [record.cells[one] for one in _sizes_in(record)]
    if not cells:
        return any(map(size_span, record.blank))
    return all(number(one) == 0 for one in (*cells, record.cells.get("sample_size", 0)))


def _less(records: Iterable[Record], others: Iterable[Record]) -> list[Record]:
    gone = set(map(id, others))
    return [one for one in records if id(one) not in gone]


def with_empty_classes(table: str, records: Sequence[Record]) -> Understood:
    """A table that was spread from a row for each size has blanks where no crab was measured."""
    gaps = {id(one): blank for one in records if (blank := list(filter(size_span, one.blank)))}
    if not gaps:
        return list(records), []
    unlikely = []
    for own in _grouped(records, "series", "sex", "maturity", "shell"):
        shares = list(map(_shares, own))
        for record in own:
            usual = (
                median(one.get(size, 0) for one in shares) for size in gaps.get(id(record), ())
            )
            unlikely += [record] if max(usual, default=0) > _WELL_FILLED else []
    lead = "Blank size classes are read as no crab"
    others = _less((one for one in records if id(one) in gaps), unlikely)
    findings = about_records("blank_classes", "note", lead, table, others)
    lead += ", though they usually hold many, so check that no cell was lost"
    findings += about_records("blank_classes", "doubt", lead, table, unlikely)
    filled = [
        replace(one, cells={**one.cells, **dict.fromkeys(gaps.get(id(one), ()), 0.0)})
        for one in records
    ]
    return filled, findings


def _shares(record: Record) -> dict[str, float]:
    crab = {size: number(record.cells[size]) or 0.0 for size in _sizes_in(record)}
    total = sum(crab.values()) or 1.0
    return {size: one / total for size, one in crab.items()}


def without_closed_years(
    records: Sequence[Record], cells: Callable[[Record], dict[str, Any]], fitted: Iterable[str]
) -> Understood:
    """A fitted catch of zero has no logarithm. In the `fitted` seasons it is a row left out."""
    seasons, rows = set(fitted), [replace(one, cells=cells(one)) for one in records]
    zeros: dict[Severity, list[Record]] = defaultdict(list)
    for own in _grouped(rows, "fleet", "year", "season"):
        for record, severity in _zeros_among(own) if own[0].cells.get("season") in seasons else ():
            zeros[severity].append(record)
    leads: dict[Severity, str] = {
        "note": "A catch of 0 is read as no fishing",
        "doubt": "These catches of 0 are left out, since their fleet has other catch then",
        "serious": "These landings are 0 while their fleet has other catch. A zero cannot be "
        "fitted, so the model lands crab as in other years; give that year a retention of zero",
    }
    findings = [
        one
        for severity, own in zeros.items()
        for one in about_records("zero_catch", severity, leads[severity], "catch", own)
    ]
    gone = {id(one) for own in zeros.values() for one in own}
    return [one for one, row in zip(records, rows, strict=True) if id(row) not in gone], findings


def _zeros_among(rows: Sequence[Record]) -> Iterator[tuple[Record, Severity]]:
    """Of one fleet's rows at one time. With an effort, GMACS means by zero an unknown catch."""
    zeros = [
        one
        for one in rows
        if number(one.cells.get("observed")) == 0 and number(one.cells.get("effort", 0)) == 0
    ]
    others = [str(one.cells.get("component")).lower() for one in _less(rows, zeros)]
    for row in zeros:
        is_landed = str(row.cells.get("component")).lower() == "retained"
        is_lost = is_landed and "retained" not in others
        yield row, "note" if not others else "serious" if is_lost else "doubt"
