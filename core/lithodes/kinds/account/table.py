"""A table as it is understood, step by step, with a finding for each step that changes it."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lithodes.errors import InputError
from lithodes.files.column_names import found_among, renamed, unused_columns
from lithodes.files.columns import Columns
from lithodes.files.labels import merged_labels, respellings
from lithodes.files.missing_codes import missing_codes
from lithodes.files.numerals import Cell
from lithodes.files.sheet import Sheet
from lithodes.files.table import Record
from lithodes.files.totals import is_named_total, totals_among
from lithodes.kinds.account.telling_columns import (
    doubts_about_unused,
    failures,
    is_marked_simulated,
)
from lithodes.maths import Array
from lithodes.results import Finding, Severity, listed
from lithodes.results.findings import SIMULATED_DATA

_MEANS = ("mean", "average", "avg", "median")
# Parts and their total are each rounded for print.
_ROUNDING = 0.02
_MOST_COMPARED = 50


class LeftOut(NamedTuple):
    reason: str
    lines: list[int]


class TableAccount:
    """A step passes over a column that is absent or unreadable, which its reader will refuse."""

    def __init__(self, table: Columns, role: str | None = None) -> None:
        self.table, self.role, self.rows_read = table, role, len(table)
        self.findings: list[Finding] = []
        self.left_out: list[LeftOut] = []
        self._records: list[Record] = []
        self._of = f" of {role}" if role else ""
        if is_marked_simulated(table):
            message = f"A demonstration, not advice. Rows{self._of} are marked as simulated."
            self.say(SIMULATED_DATA, "note", message)

    @classmethod
    def of_records(cls, records: Sequence[Record], role: str) -> Self:
        """For a model's `understood`, which returns `records()` and `findings`."""
        names = dict.fromkeys(name for one in records for name in (*one.cells, *one.blank))
        sheet = Sheet(
            records[0].place.file if records else role,
            lines=[one.place.line or 0 for one in records],
            columns={name: [str(one.cells.get(name, "")) for one in records] for name in names},
            comma_separated=True,
        )
        account = cls(Columns(sheet), role)
        account._records = list(records)
        return account

    def records(self) -> list[Record]:
        """Without the column that marks simulated rows, whose work is done by its finding."""
        columns = {k: cells for k, cells in self.table.sheet.columns.items() if k != "simulated"}
        return [
            Record(
                {name: cells[row] for name, cells in columns.items() if cells[row] != ""},
                one.place,
                tuple(name for name, cells in columns.items() if cells[row] == ""),
            )
            for row, one in enumerate(self._records)
        ]

    def cells(self, column: str) -> list[Cell]:
        """Blank throughout if there is no such column. This does not count as using it."""
        columns = self.table.sheet.columns
        return columns[key] if (key := found_among(column, columns)) else [""] * len(self.table)

    def numbers(self, column: str) -> Array:
        try:
            return self.table.named(None).numbers(column, blanks=True)
        except InputError:
            return np.full(len(self.table), math.nan)

    def say(self, code: str, severity: Severity, message: str, year: int | None = None) -> None:
        self.findings.append(Finding(code, severity, message, self.role, year=year))

    def put(self, column: str, cells: list[Cell]) -> None:
        sheet = self.table.sheet
        columns = {**sheet.columns, found_among(column, sheet.columns) or column: cells}
        self.table = replace(self.table, sheet=replace(sheet, columns=columns, _evidence={}))

    def rename(self, ours: str, yours: str) -> None:
        sheet = renamed(self.table.sheet, {ours: yours}, converts=True)
        self.table = replace(self.table, sheet=sheet)

    def take_as(self, ours: str, *others: str) -> None:
        """Where our column is absent, take the first of these in its place."""
        yours = next((one for one in others if one in self.table), None)
        if yours and ours not in self.table:
            self.rename(ours, yours)
            self.say(
                "column_understood", "note", f"The column {yours}{self._of} is read as {ours}."
            )

    def respell(self, *columns: str, known: Collection[str] = ()) -> None:
        """Labels that differ only in case or spacing become one."""
        for column in columns:
            if changes := respellings(filter(None, map(str, self.cells(column))), known):
                self.put(column, [changes.get(str(cell), cell) for cell in self.cells(column)])
                self.findings += merged_labels(changes, self.role)

    def _coded(self, column: str, may_be_negative: bool) -> tuple[list[bool], str]:
        values = self.numbers(column)
        distinct = np.unique(values).tolist()
        codes = sorted(missing_codes(distinct, may_be_negative=may_be_negative))
        is_coded: list[bool] = np.isin(values, codes).tolist()
        lines = listed(compress(self.table.sheet.lines, is_coded), 5)
        what = f"{listed(f'{one:g}' for one in codes)} in the column {column}{self._of}"
        return is_coded, f"{what} (lines {lines})" if codes else ""

    def blank_codes(self, *columns: str, may_be_negative: bool = False) -> None:
        """Numbers such as -9 and 9999, which stand for a missing value, become blanks."""
        for column in columns:
            is_coded, what = self._coded(column, may_be_negative)
            if what:
                pairs = zip(self.cells(column), is_coded, strict=True)
                self.put(column, ["" if coded else cell for cell, coded in pairs])
                message = f"Taken as a code for a missing value, and so as blank: {what}."
                self.say("missing_value_code", "doubt", message)

    def doubt_codes(self, *columns: str) -> None:
        """The same codes in amounts that are added up, where a blank would be wrong too."""
        for what in filter(None, (self._coded(column, False)[1] for column in columns)):
            message = f"Added up as it is, though it looks like a missing value's code: {what}."
            self.say("missing_value_counted", "serious", message)

    def leave_out(self, where: Iterable[object], code: str, severity: Severity, why: str) -> None:
        """`why` completes "left out because"."""
        sheet, kept = self.table.sheet, [not one for one in where]
        if all(kept):
            return
        lines = list(compress(sheet.lines, (not one for one in kept)))
        columns = {name: list(compress(cells, kept)) for name, cells in sheet.columns.items()}
        rest = replace(
            sheet, lines=list(compress(sheet.lines, kept)), columns=columns, _evidence={}
        )
        self.table = replace(self.table, sheet=rest)
        self._records = list(compress(self._records, kept))
        self.left_out.append(LeftOut(why, lines))
        message = f"Rows{self._of} are left out because {why}: lines {listed(lines, 5)}."
        self.say(code, severity, message)

    def leave_out_blanks(self, *columns: str) -> None:
        """A column with no value at all is left for its reader to refuse."""
        for column in columns:
            if any(cells := self.cells(column)):
                is_blank = (cell == "" for cell in cells)
                self.leave_out(is_blank, "rows_left_out", "doubt", f"{column} is blank")

    def leave_out_summaries(self, *columns: str) -> None:
        """Rows with a word such as Total or Mean, where the others have years or sizes."""
        for column in columns:
            words = {str(cell) for cell in set(self.cells(column)) if str(cell)[:1].isalpha()}
            found = {w for w in words if is_named_total(w) or w.lower().startswith(_MEANS)}
            why = f"their {column} is {listed(sorted(found))}"
            self.leave_out((c in found for c in self.cells(column)), "total_left_out", "note", why)

    def leave_out_totals(
        self, column: str, amount: str = "", by: Sequence[str] = ("year",), *, alone: bool = False
    ) -> None:
        """Rows that are totals of others with the same values in `by`, by name or by `amount`.

        A total without its parts is all that is known of them, and stays unless `alone` says so.
        """
        labels = list(map(str, self.cells(column)))
        distinct = set(labels)
        # Comparing each label with all the others would take too long among tickets.
        by_amount = amount and 2 < len(distinct) <= _MOST_COMPARED
        if not by_amount and not any(map(is_named_total, distinct)):
            return
        keys = list(zip(*map(self.cells, by), strict=True)) or [()] * len(labels)
        amounts = np.nan_to_num(self.numbers(amount)).tolist() if amount else [0.0] * len(keys)
        values: dict[str, dict[object, float]] = defaultdict(lambda: defaultdict(float))
        for label, key, value in zip(labels, keys, amounts, strict=True):
            values[label][key] += value
        totals = set(totals_among(values) if by_amount else filter(is_named_total, values))
        # A blank label may be a slip, which its reader names.
        values.pop("", None)
        totals.discard("")
        parts: dict[object, float] = defaultdict(float)
        for label in values.keys() - totals:
            for own, value in values[label].items():
                parts[own] += value
        gone = [(label, key) for label in totals for key in values[label] if alone or key in parts]
        if not parts or not gone:
            return
        agrees = all(math.isclose(values[a][b], parts[b], rel_tol=_ROUNDING) for a, b in gone)
        names = listed(sorted({label for label, _ in gone}))
        why = f"their {column}, {names}, is a total of the others"
        why += "" if agrees else ", though those do not always add up to it"
        is_gone = map(set(gone).__contains__, zip(labels, keys, strict=True))
        is_sure = agrees and all(map(is_named_total, totals))
        self.leave_out(is_gone, "total_left_out", "note" if is_sure else "doubt", why)

    def failures(self) -> NDArray[np.bool_]:
        """The rows that some column marks as failed tows or pots."""
        has_failed = np.zeros(len(self.table), dtype=bool)
        for column, marks in failures(self.table):
            has_failed |= [cell in marks for cell in self.table.text(column, blanks=True)]
        return has_failed

    def leave_out_failures(self) -> None:
        columns = listed(column for column, marks in failures(self.table) if marks)
        why = f"{columns} marks a failed tow or pot"
        self.leave_out(self.failures(), "failed_left_out", "note", why)

    def doubt_unused(
        self, read: Collection[str] = (), others: Mapping[str, str] | None = None
    ) -> None:
        """Of the columns that are not among `read` and that nothing has asked for."""
        unused = (name for name in self.table.unused if not found_among(name, read))
        self.findings += doubts_about_unused(self.table, self.role, unused, others or {})

    def closed(self, others: Mapping[str, str] | None = None) -> list[Finding]:
        """All findings, with those on unused columns. Ask once the table has been used."""
        self.doubt_unused((), others)
        return [*self.findings, *unused_columns(self.table.unused, self.role)]

    def rows_used(self, used: int | None = None) -> str:
        """A sentence for a result's notes."""
        used = len(self.table) if used is None else used
        return f"Used {used:,} of the {self.rows_read:,} rows{self._of}."
