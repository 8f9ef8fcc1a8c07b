"""From a table to the rows that a method can use."""

from collections.abc import Iterable

import numpy as np

from lithodes.errors import InputError
from lithodes.kinds.cpue.covariates import Floats
from lithodes.kinds.cpue.records import Records
from lithodes.results import Finding

FITTING = "fitting"


def in_periods(records: Records, periods: Iterable[tuple[int, int]]) -> Records:
    years, inside, names = records.years(), np.zeros(len(records), dtype=bool), []
    for first, last in periods:
        inside |= (years >= first) & (years <= last)
        names.append(f"{first}-{last}")
    return records.drop(~inside, "years", f"the year is outside {', '.join(names)}")


def complete(records: Records, columns: Iterable[str]) -> Records:
    for column in columns:
        records = records.drop(records.is_blank(column), FITTING, f"{column} is blank")
    return records


def with_catch_rates(
    records: Records, count: str, effort: str | None, others: Iterable[str]
) -> Records:
    """The rows that have a count, some effort and each of the other columns."""
    records = complete(records, [count, *([effort] if effort else []), *others])
    # Asked for here so that a negative count is refused even in a row with no effort.
    records.amounts(count)
    if effort:
        records = records.drop(records.amounts(effort) == 0, FITTING, f"{effort} is zero")
    return require_rows(records)


def effort_of(records: Records, effort: str | None) -> Floats:
    return records.amounts(effort) if effort else np.ones(len(records))


def require_rows(records: Records) -> Records:
    if not len(records):
        reasons = "; ".join(f"{one.rows:,} dropped as {one.reason}" for one in records.dropped)
        raise InputError(f"no rows are left: {reasons or 'the table has none'}", records.place)
    return records


def unasked_drops(records: Records) -> list[Finding]:
    """About the rows that were dropped though no setting said so."""
    return [
        Finding(
            "rows_left_out",
            "doubt",
            f"{one.rows:,} of the rows {'was' if one.rows == 1 else 'were'} left out because "
            f"{one.reason}, first on line {one.first_lines[0]}",
        )
        for one in records.dropped
        if one.step == FITTING
    ]
