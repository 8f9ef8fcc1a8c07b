"""The measured crab: a row for each, or for each size with a count."""

import re
from collections.abc import Hashable

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.column_names import found_among
from lithodes.files.labels import label_key
from lithodes.files.rows import labels, rows_by
from lithodes.kinds.account.table import TableAccount
from lithodes.records.catch_at_size.settings import CatchAtSizeSettings

_COUNT = "(n|no|num|number|total|tot|freq|frequency|counts?|measured|crabs?)(_?(of_)?crabs?)?"
_MAY_COUNT = f"(.*_)?({_COUNT}|qty|quantity|factor|expansion)(_.*)?"
IF_UNUSED = {_MAY_COUNT: "each row is one crab, unless you give --column count=YOURS"}
_SAMPLE = "year", "vessel", "date", "trip", "pot"


class Samples:
    def __init__(self, account: TableAccount, settings: CatchAtSizeSettings) -> None:
        self._account = account
        account.table.require_rows()
        account.table.require_columns("year", "size")
        account.leave_out_summaries("size")
        account.respell("vessel", "trip")
        for column in ("vessel", "trip", "date", "sex"):
            if column not in map(str.lower, settings.keep):
                account.leave_out_totals(column)
        for name, values in settings.keep.items():
            self._keep(name, values)
        self._find_counts()
        account.table = account.table.with_counts(["count"])
        if has_counts := "count" in account.table:
            account.blank_codes("count")
            is_none = account.table.amounts("count", blanks=True) == 0
            self._leave_out(is_none, "they count no crab")
        account.blank_codes("size")
        account.leave_out_blanks("count", "size")
        self.table = table = account.table
        self.counts = table.amounts("count") if has_counts else np.ones(len(table))
        self.sizes = table.numbers("size")
        is_possible = (self.sizes > 0) & (self.sizes <= settings.largest_size)
        table.require(
            is_possible, "size", f"should be above 0 and at most {settings.largest_size:g} mm"
        )
        vessels = table.text("vessel", blanks=True) if "vessel" in table else [""] * len(table)
        self.vessels = [one.casefold() for one in vessels]
        self._values: dict[str, list[Hashable]] = {}
        sexes = table.text("sex", blanks=True) if "sex" in table else ()
        if len(set(map(label_key, sexes))) > 1 and "sex" not in map(str.lower, settings.keep):
            message = "The samples are of several sexes, which are counted together."
            account.say("sexes_pooled", "doubt", message)

    def _keep(self, name: str, values: tuple[str, ...]) -> None:
        table, wanted = self._account.table, set(map(label_key, values))
        ours = {yours: ours for ours, yours in table.sheet.headings.items()}
        column = name if name in table else ours.get(found_among(name, ours) or "", name)
        is_other = [label_key(one) not in wanted for one in table.text(column, blanks=True)]
        self._leave_out(np.array(is_other), f"their {name} is not {' or '.join(values)}")

    def _leave_out(self, where: np.ndarray, why: str) -> None:
        if where.all():
            raise InputError(f"no rows are left, as {why}", Place(self._account.table.file))
        self._account.leave_out(where, "samples_left_out", "note", why)

    def _find_counts(self) -> None:
        """A column named like a count is one, unless it numbers the crab or totals the sample."""
        account = self._account
        named = [name for name in account.table.unused if re.fullmatch(_COUNT, name)]
        if "count" in account.table or len(named) != 1:
            return
        counts, samples = (
            account.numbers(named[0]),
            [*zip(*map(account.cells, _SAMPLE), strict=True)],
        )
        others = [account.cells(name) for name in account.table.names if name != named[0]]
        is_each_row_once = len(set(zip(*others, strict=True))) == len(counts)
        varies = len(set(zip(samples, counts.tolist(), strict=True))) > len(set(samples))
        runs_on = np.mean(np.diff(counts) == 1) > 0.5 if len(counts) > 1 else False
        if is_each_row_once and varies and not runs_on and not np.isnan(counts).all():
            account.take_as("count", named[0])

    def _column(self, role: str) -> list[Hashable]:
        if role not in self._values:
            # Two spellings of one day are one day.
            is_date = role == "date"
            self._values[role] = [
                *(self.table.dates(role).tolist() if is_date else labels(self.table, role))
            ]
        return self._values[role]

    def distinct(self, rows: list[int], role: str) -> list[Hashable]:
        return list({(self.vessels[row], self._column(role)[row]) for row in rows})

    def units(self, rows: list[int], role: str) -> list[list[int]]:
        """Where in `rows` each trip or pot is. Pots are numbered afresh on each trip or day."""
        within = [one for one in ("trip", "date") if role == "pot" and one in self.table]
        columns = [self.vessels, *map(self._column, (*within, role))]
        by_unit = rows_by(tuple(str(column[row]) for column in columns) for row in rows)
        return [by_unit[unit] for unit in sorted(by_unit)]
