"""Judges what NEW has done to rows that OLD already had."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any

from lithodes.diagnostics.bridge.results import RESCALED, REVISED, REWRITTEN, SHIFTED
from lithodes.diagnostics.comparison.input_differences import differing_rows
from lithodes.kinds.validation import Row
from lithodes.results import Finding, listed
from lithodes.results.findings import Severity
from lithodes.results.tables import year_spans
from lithodes.spelling import so_many
from lithodes.stocks.length_based.tables import IndexRow
from lithodes.units import KILOGRAMS_PER_POUND

# Estimates are made again each year, and move by this much. A landing is counted once.
_ROUTINE, _ROUTINE_FOR_AN_INDEX, _ROUTINE_FOR_A_WEIGHT = 0.05, 0.1, 0.25
_WEIGHTS = ("cv", "sample_size")


def is_rounding(was: Any, now: Any) -> bool:
    """Of two numbers, or their text."""
    try:
        one, other = float(was), float(now)
    except (TypeError, ValueError):
        return False
    if one.is_integer() and other.is_integer():
        return one == other
    is_shortened = any(round(one, n) == other or round(other, n) == one for n in range(12))
    return math.isclose(one, other, rel_tol=1e-2 if is_shortened else 1e-4, abs_tol=1e-9)


def years_in_words(rows: Iterable[Row]) -> str:
    years = {year for row in rows if (year := vars(row).get("year")) is not None}
    return listed(year_spans(years).split(", "))


def _apart(one: Sequence[float], other: Sequence[float]) -> float:
    """The share of the crab that would have to change class."""
    if len(one) != len(other) or not (sum(one) and sum(other)):
        return float(tuple(one) != tuple(other))
    whole, others = sum(one), sum(other)
    return sum(abs(a / whole - b / others) for a, b in zip(one, other, strict=True)) / 2


def _moved(was: Row, now: Row, column: str) -> float:
    """As a share. It is zero for rounding, and infinite where there is no measure."""
    one, other = vars(was)[column], vars(now)[column]
    if column == "by_size" and "sample_size" in vars(was):
        return apart if (apart := _apart(one, other)) > 1e-3 else 0.0
    pairs = zip(one, other, strict=False) if isinstance(one, tuple) else [(one, other)]
    return max(
        0.0 if a == b or is_rounding(a, b) else abs(b / a - 1) if _are_amounts(a, b) else math.inf
        for a, b in pairs
    )


def _are_amounts(*values: Any) -> bool:
    return all(isinstance(one, float) and one > 0 for one in values)


def _is_between_units(factor: float) -> bool:
    powers = (math.log10(factor * KILOGRAMS_PER_POUND**pounds) for pounds in (-1, 0, 1))
    return any(abs(power - round(power)) < 0.02 for power in powers)


@dataclass(frozen=True)
class Revision:
    """The rows of one series, or of a table that has none, for the years that OLD had."""

    table: str
    series: str | None
    was: Sequence[Row]
    now: Sequence[Row]

    @property
    def name(self) -> str:
        return f"{self.table}.{self.series}" if self.series else self.table

    @cached_property
    def pairs(self) -> list[tuple[Row | None, Row | None, set[str]]]:
        """The rows that differ, with the columns in which they do."""
        return [
            (was, now, {one.setting.partition("[")[0] for one in how.columns})
            for was, now, how in differing_rows(self.was, self.now)
        ]

    @cached_property
    def cells(self) -> list[tuple[Row, Row, str, float]]:
        """Those that differ by more than rounding, and by how much."""
        return [
            (was, now, column, moved)
            for was, now, columns in self.pairs
            for column in sorted(columns)
            if was and now and (moved := _moved(was, now, column))
        ]

    @cached_property
    def rows(self) -> dict[str, list[Row]]:
        each = {
            "changed": list({id(now): now for _, now, _, _ in self.cells}.values()),
            "added": [now for was, now, _ in self.pairs if now and not was],
            "removed": [was for was, now, _ in self.pairs if was and not now],
        }
        return {how: rows for how, rows in each.items() if rows}

    @property
    def summary(self) -> str:
        def some(how: str, rows: list[Row]) -> str:
            years = years_in_words(rows)
            return f"{so_many(len(rows), 'row')} {how}{f' ({years})' if years else ''}"

        return ", ".join(some(*one) for one in self.rows.items())

    @property
    def year(self) -> int | None:
        years = {vars(row).get("year") for rows in self.rows.values() for row in rows}
        return years.pop() if len(years) == 1 else None

    def finding(self) -> Finding:
        code, severity, what = self._rescaled() or self._shifted() or self._rewritten()
        message = f"NEW has revised {self.name}: {self.summary}. {what}".strip()
        return Finding(code, severity, message, self.table, self.series, self.year)

    def _is_most(self, count: int) -> bool:
        return count >= 2 and count > len(self.was) / 2

    def _rescaled(self) -> tuple[str, Severity, str] | None:
        for column in dict.fromkeys(one for _, _, one, _ in self.cells if one not in _WEIGHTS):
            pairs = [(vars(a)[one], vars(b)[one]) for a, b, one, _ in self.cells if one == column]
            ratios = [now / was for was, now in pairs if _are_amounts(was, now)]
            factor = median(ratios or [1.0])
            alike = sum(abs(one / factor - 1) < _ROUTINE_FOR_AN_INDEX for one in ratios)
            if self._is_most(alike) and not 2 / 3 < factor < 1.5:
                # An index's catchability may take up any factor. Its step shows whether it has.
                is_slip = _is_between_units(factor) and self.table != IndexRow.table
                what = f"Its column {column} differs by a factor of about {factor:.4g} throughout"
                return RESCALED, "serious" if is_slip else "doubt", f"{what}: check its unit."
        return None

    def _shifted(self) -> tuple[str, Severity, str] | None:
        pairs = [(vars(a)[one], vars(b)[one]) for a, b, one, _ in self.cells if one == "by_size"]
        for way, each in (("up", pairs), ("down", [(now, was) for was, now in pairs])):
            # The end classes are left out, since they take in whatever is pushed past them.
            alike = sum(_apart(a[1:-2], b[2:-1]) < _apart(a, b) / 3 for a, b in each if a[4:])
            if self._is_most(alike):
                what = f"They are OLD's, moved {way} one size class: check the columns' headings."
                return SHIFTED, "serious", what
        return None

    def _rewritten(self) -> tuple[str, Severity, str]:
        def routine(row: Row, column: str) -> float:
            if column in _WEIGHTS:
                return _ROUTINE_FOR_A_WEIGHT
            if "retained" in (column, vars(row).get("component")) and self.table == "catch":
                return 0.0
            is_whole = isinstance(row, IndexRow) and self._is_most(len(self.rows["changed"]))
            return _ROUTINE_FOR_AN_INDEX if is_whole else _ROUTINE

        beyond = [one for one in self.cells if one[3] > routine(one[1], one[2])]
        what = ""
        if self.cells:
            _, row, column, moved = max(beyond or self.cells, key=lambda one: one[3])
            size = f"{moved:.1%}{' of the crab' * (column == 'by_size')}"
            where = column + (f" in {year}" if (year := vars(row).get("year")) else "")
            what = f"The largest change is to {where}{f', by {size}' * math.isfinite(moved)}."
        is_routine = not beyond and self.rows.keys() == {"changed"}
        return (REVISED, "note", what) if is_routine else (REWRITTEN, "doubt", what)
