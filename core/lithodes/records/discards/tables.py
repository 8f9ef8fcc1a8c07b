"""Checks the observers' and the fleet's tables, and takes from them what the methods need."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from lithodes.errors import Place
from lithodes.files.columns import Columns
from lithodes.files.rows import labels, one_row_each, rows_by, years_of
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.discards import Basis, Landings
from lithodes.maths import Array
from lithodes.records.discards.settings import DiscardSettings

_OBSERVER_COUNTS = ("pot_lifts", "sublegal", "legal_discarded", "legal_retained")
_TICKET_COUNTS = ("pot_lifts", "retained", "sampled_pot_lifts", "sampled_retained")
_BASES: dict[Basis, str] = {"numbers": "", "lb": "_lb"}
_OBSERVED = (*_OBSERVER_COUNTS, "discarded_lb", "retained_lb", "female")
_AMOUNTS = (*dict.fromkeys((*_OBSERVED, *_TICKET_COUNTS)), "sampled_retained_lb")


@dataclass(frozen=True)
class DiscardTables:
    observer: Columns
    tickets: Columns
    unobserved: Columns | None = None
    """More years of fish tickets."""
    discard_sizes: Columns | None = None
    trawl_sizes: Columns | None = None
    size_classes: Columns | None = None

    @classmethod
    def of(cls, accounts: Mapping[str, TableAccount], settings: DiscardSettings) -> Self:
        observer = accounts["observer"]
        observer.respell(*filter(None, [settings.bootstrap.resample]))
        for column in ("pot", "trip", "vessel"):
            observer.leave_out_totals(column)
        observer.leave_out_failures()
        for account in accounts.values():
            account.leave_out_summaries("size_class_mm")
            account.blank_codes(*_AMOUNTS)
        if "year" in observer.table and lists_pots(observer.table):
            observer.leave_out_blanks(*(name for name, is_so in _needs(settings).items() if is_so))
        return cls(**{role: one.table for role, one in accounts.items()})


@dataclass(frozen=True)
class ObservedYear:
    units: Array
    """A row for each thing that a bootstrap draws, or one for a yearly table. The columns are pot
    lifts, crab discarded, crab retained, pounds discarded and pounds retained."""
    place: Place


def _amounts(table: Columns, name: str, needed: bool, blanks: bool = False) -> Array:
    """NaN throughout for a column that is absent, if no chosen method needs it."""
    if not needed and name not in table:
        return np.full(len(table), math.nan)
    return table.amounts(name, blanks=blanks or not needed)


def lists_pots(observer: Columns) -> bool:
    """Whether each row is one pot. In a yearly table, a repeated year is a mistake."""
    repeats = len(set(years_of(observer))) < len(observer)
    if repeats and "pot_lifts" in observer:
        return bool(
            (observer.with_counts(_OBSERVER_COUNTS).amounts("pot_lifts", blanks=True) == 1).all()
        )
    return repeats


def _needs(settings: DiscardSettings) -> dict[str, bool]:
    """Which of the observers' columns the chosen methods need."""
    bases = {method.basis for method in settings.methods}
    return dict.fromkeys(_OBSERVER_COUNTS[1:], "numbers" in bases) | {
        "discarded_lb": "lb" in bases or settings.mean_weight == "observed",
        "retained_lb": "lb" in bases,
    }


def read_observer(table: Columns, settings: DiscardSettings) -> dict[int, ObservedYear]:
    table = table.with_counts(_OBSERVER_COUNTS)
    table.require_rows()
    years, by_pot = years_of(table), lists_pots(table)
    if not by_pot:
        one_row_each(table, years, "year")
    needs = _needs(settings)
    table.require_columns("year", *(name for name, needed in needs.items() if needed))
    pots = np.ones(len(table)) if by_pot else table.amounts("pot_lifts", blanks=True)
    values = {name: _amounts(table, name, needed, blanks=True) for name, needed in needs.items()}
    # A row of zeros or blanks says that nobody observed that year.
    seen = (pots > 0) | np.any([column > 0 for column in values.values()], axis=0)
    if not by_pot:
        table.require(~seen | (pots > 0), "pot_lifts", "should be above zero where crab were seen")
    for name, needed in needs.items():
        if needed and seen.any() and np.isnan(values[name]).all():
            raise table.fault(int(seen.argmax()), name, "a value is needed")
    if "female" in table:
        table.amounts("female", blanks=True)
    sublegal, legal_discarded, *others = values.values()
    cells = np.column_stack([pots, sublegal + legal_discarded, *others])
    column = settings.bootstrap.resample
    clusters = np.array(labels(table, column), dtype=object) if column else np.arange(len(table))
    observed = {}
    for year, rows in sorted(rows_by(years).items()):
        if seen[rows[0]]:
            _, members = np.unique(clusters[rows], return_inverse=True)
            units = np.column_stack([np.bincount(members, one) for one in cells[rows].T])
            observed[year] = ObservedYear(units.astype(float), table.place(rows[0]))
    return observed


def read_tickets(
    table: Columns, settings: DiscardSettings, observed: bool
) -> dict[int, tuple[Mapping[Basis, Landings], Place]]:
    """Without `observed`, the table is only of years that had no observers."""
    table = table.with_counts(_TICKET_COUNTS)
    table.require_rows()
    rows = one_row_each(table, years_of(table), "year")
    pots = table.amounts("pot_lifts")
    sampled = {one.basis for one in settings.methods if one.uses_sampled_tickets and observed}
    sampled_pots = _amounts(table, "sampled_pot_lifts", bool(sampled), blanks=True)
    columns = {}
    for basis, ending in _BASES.items():
        is_used = any(one.basis == basis for one in settings.methods)
        needed = is_used and (observed or basis == "lb")
        retained = _amounts(table, f"retained{ending}", needed, blanks=True)
        table.require((pots > 0) | ~(retained > 0), "pot_lifts", "should be above zero with catch")
        if needed and (blank := np.isnan(retained) & (pots > 0)).any():
            raise table.fault(int(blank.argmax()), f"retained{ending}", "a value is needed")
        own = _amounts(table, f"sampled_retained{ending}", basis in sampled, blanks=True)
        columns[basis] = np.column_stack([pots, retained, sampled_pots, own]).tolist()
    return {
        year: ({basis: Landings(*columns[basis][row]) for basis in _BASES}, table.place(row))
        for year, row in rows.items()
    }
