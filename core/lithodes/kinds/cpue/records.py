"""A table of fishery records as cleaning leaves it, with an account of every row taken out."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.kinds.account.table import LeftOut
from lithodes.kinds.cpue import levels
from lithodes.kinds.cpue.covariates import Factor, Floats, Integers, Mask
from lithodes.kinds.cpue.reported import Dropped
from lithodes.results import Finding, as_findings

Value = TypeVar("Value")

_LINES_NAMED = 5
_READING = "reading"


def _key(column: str) -> str:
    """The reader takes soak_days and soakdays for one column, so we must too."""
    return column.replace("_", "")


@dataclass(frozen=True, eq=False)
class Records:
    """Every array has one value for each row that is left. A blank number is NaN."""

    table: Columns
    year: str
    """The column of years."""
    kept: Integers
    dropped: tuple[Dropped, ...] = ()
    findings: tuple[Finding, ...] = ()
    _made: Mapping[str, tuple[str, Floats | Factor]] = field(default_factory=dict)
    _read: dict[tuple[str, str], Any] = field(default_factory=dict)
    """Both hold whole columns, so that dropping rows copies none of them."""

    @classmethod
    def of(cls, table: Columns, year: str, left_out: Iterable[LeftOut] = ()) -> Self:
        """`left_out` are the file's rows that are no longer in the table."""
        table.require_rows()
        rows, dropped = len(table), list[Dropped]()
        for reason, lines in reversed([*left_out]):
            dropped.insert(0, Dropped(_READING, reason, len(lines), rows, (*lines[:_LINES_NAMED],)))
            rows += len(lines)
        return cls(table, year, np.arange(len(table)), tuple(dropped))

    def __len__(self) -> int:
        return len(self.kept)

    @property
    def rows_read(self) -> int:
        return len(self.table) + sum(one.rows for one in self.dropped if one.step == _READING)

    @property
    def place(self) -> Place:
        return Place(self.table.file)

    @property
    def names(self) -> tuple[str, ...]:
        made = (name for name, _ in self._made.values() if name not in self.table)
        return (*self.table.names, *made)

    @property
    def lines(self) -> Integers:
        return self._cached("lines", "", lambda: np.array(self.table.sheet.lines))[self.kept]

    def fault(self, where: Mask, column: str | None, problem: str) -> InputError:
        """An error at the first of these rows."""
        return InputError(problem, self.table.place(self.kept[where][0]), column)

    def _cached(self, view: str, column: str, read: Callable[[], Value]) -> Value:
        if (view, column) not in self._read:
            self._read[view, column] = read()
        found: Value = self._read[view, column]
        return found

    def _made_column(self, column: str) -> Floats | Factor | None:
        return self._made.get(_key(column), ("", None))[1]

    def years(self) -> Integers:
        years = self._cached("years", self.year, lambda: self.table.years(self.year))
        return years[self.kept].astype(np.intp)

    def numbers(self, column: str) -> Floats:
        made = self._made_column(column)
        if isinstance(made, Factor):
            raise InputError("this column holds mapped codes, not numbers", self.place, column)
        if made is None:
            made = self._cached("numbers", column, lambda: self.table.numbers(column, blanks=True))
        values = made[self.kept]
        if (is_huge := np.abs(values) >= levels.EXACT_BELOW).any():
            raise self.fault(is_huge, column, f"{values[is_huge][0]:g} is over the limit of 1e15")
        return values

    def amounts(self, column: str) -> Floats:
        """Numbers that cannot be negative."""
        values = self.numbers(column)
        if (is_wrong := (values != 0) & (values < 1e-15)).any():
            value = values[is_wrong][0]
            wanted = "zero or more" if value < 0 else "zero, or at least 1e-15"
            raise self.fault(is_wrong, column, f"should be {wanted}, not {value:g}")
        return values

    def days(self, column: str) -> Floats:
        """Dates, as days since 1970."""
        dates = self._cached("dates", column, lambda: self.table.dates(column, blanks=True))
        return np.where(np.isnat(dates), np.nan, dates.astype(np.int64))[self.kept]

    def factor(self, column: str) -> Factor:
        """Has only the levels of the rows that are left. A blank has the code -1."""
        made = self._made_column(column)
        if column == self.year:
            return levels.of_numbers(column, self.years().astype(float))
        if isinstance(made, np.ndarray):
            return levels.of_numbers(column, made[self.kept])
        whole = made or self._cached("levels", column, lambda: levels.of_column(self.table, column))
        codes = whole.codes[self.kept]
        used = np.flatnonzero(np.bincount(codes + 1, minlength=1)[1:])
        codes = np.where(codes == levels.BLANK, codes, np.searchsorted(used, codes))
        return Factor(column, codes, tuple(whole.levels[code] for code in used))

    def is_blank(self, column: str) -> Mask:
        made = self._made_column(column)
        if made is None:
            return self._cached("blanks", column, lambda: self.table.is_blank(column))[self.kept]
        is_blank: Mask = made.codes == levels.BLANK if isinstance(made, Factor) else np.isnan(made)
        return is_blank[self.kept]

    def groups(self, columns: Iterable[str]) -> Integers:
        """One number for the rows that agree in these columns. A blank agrees with nothing."""
        groups = np.zeros(len(self), dtype=np.intp)
        for column in columns:
            factor = self.factor(column)
            codes = np.where(factor.codes < 0, factor.width + np.arange(len(self)), factor.codes)
            groups = np.unique(groups * (factor.width + len(self)) + codes, return_inverse=True)[1]
        return groups

    def aside(self) -> Self:
        """The same records, for a look at columns that does not count as using them."""
        return replace(self, table=self.table.named(None), _read={})

    def matching(self, column: str, by_code: Mapping[str, Value]) -> dict[str, Value]:
        """A look-up with its codes spelled as this column's levels are."""
        known, found = set(self.factor(column).levels), dict[str, Value]()
        for code, value in by_code.items():
            level = code
            with suppress(ValueError):
                if code not in known and levels.spelled(float(code)) in known:
                    level = levels.spelled(float(code))
            if found.setdefault(level, value) != value:
                raise InputError(f"the code {level} is given two values", self.place, column)
        return found

    def drop(self, where: Mask, step: str, reason: str) -> Self:
        if not where.any():
            return self
        kept, lines = self.kept[~where], tuple(self.lines[where][:_LINES_NAMED].tolist())
        account = Dropped(step, reason, len(self) - len(kept), len(kept), lines)
        return replace(self, kept=kept, dropped=(*self.dropped, account))

    def warn(self, finding: Finding | str) -> Self:
        return replace(self, findings=(*self.findings, *as_findings([finding])))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(one.message for one in self.findings)

    def _with(self, column: str, values: Floats | Factor) -> Self:
        if column == self.year:
            raise InputError("cleaning cannot change the year", self.place, column)
        return replace(self, _made={**self._made, _key(column): (column, values)})

    def with_numbers(self, column: str, values: Floats) -> Self:
        whole = np.full(len(self.table), np.nan)
        whole[self.kept] = values
        return self._with(column, whole)

    def with_labels(self, column: str, codes: Integers, labels: Sequence[str]) -> Self:
        """Each row takes the label at its code. An empty label is a blank."""
        merged = levels.of_labels(column, labels)
        whole = np.full(len(self.table), levels.BLANK)
        whole[self.kept] = merged.codes[codes]
        return self._with(column, replace(merged, codes=whole))

    def cells(self, column: str) -> list[str | float | None]:
        """For writing out: numbers whatever the file's decimal mark, and codes as typed."""
        values = self._made_column(column)
        if isinstance(values, Factor):
            return [values.levels[code] if code >= 0 else None for code in values.codes[self.kept]]
        if values is None:
            text = self.table.text(column, blanks=True)[self.kept].tolist()
            values = levels.numbers_if_any(self.table, column)
            if values is None or any(cell[:1] == "0" and cell[1:].isdigit() for cell in text):
                return [cell or None for cell in text]
        return [None if value != value else value for value in values[self.kept].tolist()]
