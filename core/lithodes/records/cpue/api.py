"""The CPUE functions. Each takes a table, and its settings as one object or as keywords."""

from typing import Any, TypeVar

from lithodes.errors import Place
from lithodes.files.columns import load_columns
from lithodes.files.given import AnyTable
from lithodes.kinds.cpue.records import Records
from lithodes.kinds.validation import validate
from lithodes.records.cpue.cleaning import cleaned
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

Chosen = TypeVar("Chosen", bound=Cleaning)


def _prepared(
    table: AnyTable, model: type[Chosen], settings: Chosen | None, options: dict[str, Any]
) -> tuple[Records, Chosen]:
    if settings is None or options:
        settings = validate(model, {**dict(settings or {}), **options}, Place("settings"))
    columns = load_columns(table)
    if isinstance(settings, Standardization | Depletion | SoakStandardization):
        columns = columns.with_counts([settings.count])
    return cleaned(Records.of(columns, settings.year), settings), settings


def clean_cpue(table: AnyTable, settings: Cleaning | None = None, **options: Any) -> Cleaned:
    """The rows that the cleaning steps leave, and how many each dropped and why."""
    records, _ = _prepared(table, Cleaning, settings, options)
    columns = {name: records.cells(name) for name in records.names}
    return Cleaned(
        records.rows_read, len(records), records.dropped, (), columns, findings=records.findings
    )


def standardize(
    table: AnyTable, settings: Standardization | None = None, **options: Any
) -> StandardizedIndex:
    """An index of abundance, from the terms that the family's procedure selects."""
    return standardized(*_prepared(table, Standardization, settings, options))


def standardize_soak(
    table: AnyTable, settings: SoakStandardization | None = None, **options: Any
) -> SoakStandardized:
    """The soak-time curve of each period, and each year's mean CPUE at one soak time."""
    return at_standard_soak(*_prepared(table, SoakStandardization, settings, options))


def estimate_depletion(
    table: AnyTable, settings: Depletion | None = None, **options: Any
) -> Catchabilities:
    """Catchability in each season, and its ratio between periods."""
    return catchabilities(*_prepared(table, Depletion, settings, options))
