"""The CPUE functions. Each takes a table, and its settings as one object or as keywords."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from lithodes.errors import Place
from lithodes.files.columns import load_columns
from lithodes.files.given import AnyTable
from lithodes.kinds.cpue.records import Records
from lithodes.kinds.validation import validate
from lithodes.records.cpue.account import RecordsAccount
from lithodes.records.cpue.depletion import catchabilities
from lithodes.records.cpue.results import (
    Catchabilities,
    Cleaned,
    SoakStandardized,
    StandardizedIndex,
)
from lithodes.records.cpue.settings import Cleaning, Depletion, SoakStandardization, Standardization
from lithodes.records.cpue.soak_time import at_standard_soak
from lithodes.records.cpue.standardization import standardized
from lithodes.results import Result

Chosen = TypeVar("Chosen", bound=Cleaning)
Found = TypeVar("Found", bound=Result)


def _calculated(
    calculate: Callable[[Records, Chosen], Found],
    table: AnyTable,
    model: type[Chosen],
    settings: Chosen | None,
    options: dict[str, Any],
) -> Found:
    if settings is None or options:
        settings = validate(model, {**dict(settings or {}), **options}, Place("settings"))
    account = RecordsAccount(load_columns(table), settings)
    result = calculate(account.records, settings)
    return replace(result, findings=(*result.findings, *account.findings()))


def _cleaned(records: Records, _: Cleaning) -> Cleaned:
    columns = {name: records.cells(name) for name in records.names}
    return Cleaned(
        records.rows_read, len(records), records.dropped, (), columns, findings=records.findings
    )


def clean_cpue(table: AnyTable, settings: Cleaning | None = None, **options: Any) -> Cleaned:
    """The rows that the cleaning steps leave, and how many each dropped and why."""
    return _calculated(_cleaned, table, Cleaning, settings, options)


def standardize(
    table: AnyTable, settings: Standardization | None = None, **options: Any
) -> StandardizedIndex:
    """An index of abundance, from the terms that the family's procedure selects."""
    return _calculated(standardized, table, Standardization, settings, options)


def standardize_soak(
    table: AnyTable, settings: SoakStandardization | None = None, **options: Any
) -> SoakStandardized:
    """The soak-time curve of each period, and each year's mean CPUE at one soak time."""
    return _calculated(at_standard_soak, table, SoakStandardization, settings, options)


def estimate_depletion(
    table: AnyTable, settings: Depletion | None = None, **options: Any
) -> Catchabilities:
    """Catchability in each season, and its ratio between periods."""
    return _calculated(catchabilities, table, Depletion, settings, options)
