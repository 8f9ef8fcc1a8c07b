"""A season's landings and observer samples, each known by its own number where it has one."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.column_names import IGNORED
from lithodes.files.columns import Columns
from lithodes.files.header import is_missing
from lithodes.files.labels import label_key
from lithodes.files.table import table_text

WEIGHED = {"landings": ("retained",), "observer": ("legal", "sublegal", "female")}
"""Each table's counts of crab. Each has its pounds beside it, as in `retained_lb`."""
AMOUNTS = {
    table: ("pot_lifts", *(crab + unit for crab in counts for unit in ("", "_lb")))
    for table, counts in WEIGHED.items()
}
NEEDED = {"landings": ("date", "retained_lb"), "observer": AMOUNTS["observer"][:5]}
NUMBER = {"landings": "ticket", "observer": "sample"}

_ENDINGS = ("", "_number", "_no", "_num", "_id", "_#", "#")
_TICKET = tuple(name + ending for name in ("ticket", "fish_ticket") for ending in _ENDINGS)
_LINE = tuple(f"line{ending}" for ending in _ENDINGS)
_OWN_NUMBER = {"landings": (), "observer": tuple(f"sample{ending}" for ending in _ENDINGS)}
LABELS = ("vessel", *_TICKET, *_OWN_NUMBER["observer"])
"""The headings under which a spreadsheet's last row may say "Total"."""
STATUS = ("status", "ticket_status")
_VOID_STATUS = ("void", "voided", "cancelled", "canceled", "deleted")
_IS_VOID = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "x", "v", "void", "voided"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", ""), False),
}
_ROUNDED_BY_SPREADSHEET = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.'\s]\d{3})+")
_LARGEST_AMOUNT = 1e15


@lru_cache(50_000)
def code_key(code: str) -> str:
    """The same for `1234`, `01234`, `1,234` and `1234.0`, and for `E24 001` and `e24001`."""
    if _IN_THOUSANDS.fullmatch(code):
        code = re.sub(r"\D", "", code)
    key = label_key(re.sub(r"(?<=\d),0$", "", code))
    return (key.lstrip("0") or "0") if key.isdecimal() else key


def _text(cell: str) -> str:
    """As it will be read back from a table."""
    return "" if is_missing(cell.strip()) else cell.strip()


@dataclass(frozen=True)
class Ticket:
    """One line of a fish ticket, or of an observer's sample."""

    table: str
    place: Place
    number: str = ""
    line: str = ""
    is_void: bool = False
    day: date | None = None
    vessel: str = ""
    amounts: Mapping[str, float] = field(default_factory=dict)
    """Without those that are blank."""
    others: Mapping[str, str] = field(default_factory=dict)
    """The cells that are kept and not used."""

    @cached_property
    def key(self) -> tuple[str, str]:
        """A ticket with no line number is its own first line."""
        return code_key(self.number), code_key(self.line or "1")

    @cached_property
    def facts(self) -> tuple[Any, ...]:
        """What it says, however that was typed."""
        return self.day, code_key(self.vessel), *map(self.amounts.get, AMOUNTS[self.table])

    @property
    def pounds(self) -> float:
        return self.amounts.get("retained_lb", 0.0)

    @property
    def cells(self) -> dict[str, Any]:
        named = {NUMBER[self.table]: self.number, "line": self.line, "vessel": self.vessel}
        cells = {"date": self.day and self.day.isoformat(), **named}
        return {name: cell for name, cell in cells.items() if cell} | dict(self.amounts)

    @classmethod
    def of(cls, table: str, cells: Mapping[str, Any], place: Place) -> Self:
        """The reverse of `cells`."""
        return cls(
            table,
            place,
            number=_text(cells.get(NUMBER[table], "")),
            line=_text(cells.get("line", "")),
            is_void=bool(cells.get("void")),
            day=date.fromisoformat(cells["date"]) if cells.get("date") else None,
            vessel=_text(cells.get("vessel", "")),
            amounts={name: float(cells[name]) for name in AMOUNTS[table] if name in cells},
        )

    def __str__(self) -> str:
        if self.number:
            return f"{NUMBER[self.table]} {self.number}" + f" line {self.line}" * bool(self.line)
        if self.table == "observer":
            return f"a sample of {self.amounts.get('pot_lifts', 0):,.0f} pots"
        return f"{self.pounds:,.0f} lb on {self.day}" + f" by {self.vessel}" * bool(self.vessel)

    def fault(self, column: str, problem: str) -> InputError:
        return InputError(problem, self.place, column)

    def check(self) -> None:
        """A void needs only its number. With none, it must say all that its row said."""
        if self.line and not self.number:
            raise self.fault(NUMBER[self.table], "a row with a line number needs this too")
        if _ROUNDED_BY_SPREADSHEET.fullmatch(self.number):
            problem = f"a spreadsheet has rounded {self.number}; save the column as text"
            raise self.fault(NUMBER[self.table], problem)
        if self.is_void and self.number:
            return
        females = ("female", "female_lb") if {"female", "female_lb"} & {*self.amounts} else ()
        for name in (*NEEDED[self.table], *females):
            if name not in self.cells:
                raise self.fault(name, "a value is needed")
        for name, amount in self.amounts.items():
            if not 0 <= amount < _LARGEST_AMOUNT:
                raise self.fault(name, f"should be from zero to 1e15, not {amount}")
        # A numbered ticket's pounds count meanwhile, since it can be corrected by its number.
        for crab in () if self.number and self.table == "landings" else WEIGHED[self.table]:
            if crab in self.amounts and bool(self.amounts[crab]) != bool(
                self.amounts[f"{crab}_lb"]
            ):
                raise self.fault(f"{crab}_lb", f"should be zero just when {crab} is")


def _texts(table: Columns, *names: str) -> list[str]:
    """Of the first of these columns that there is."""
    for name in names:
        if name in table:
            return list(table.text(name, blanks=True))
    return [""] * len(table)


def _voids(table: Columns) -> list[bool]:
    marks = [_IS_VOID.get(code_key(one)) for one in _texts(table, "void", "voided")]
    if None in marks:
        column = "void" if "void" in table else "voided"
        table.require(np.array([one is not None for one in marks]), column, "should be yes or no")
    # A status has many other values, and is kept with the row.
    for column in STATUS:
        for row, cell in enumerate(table.sheet.columns.get(column, ())):
            marks[row] = marks[row] or str(cell).strip().lower() in _VOID_STATUS
    return list(map(bool, marks))


def _numbers(table: Columns, name: str) -> tuple[list[str], list[str]]:
    """Each row's number and line. Samples may be numbered within their trip's ticket."""
    numbers = _texts(table, *_TICKET, *_OWN_NUMBER[name])
    within = _OWN_NUMBER[name] if any(one in table for one in _TICKET) else ()
    # Where nothing is numbered, `line` may mean a string of pots.
    lines = _texts(table, *_LINE, *within) if any(numbers) else [""] * len(table)
    return numbers, lines


def tickets_in(table: Columns, name: str) -> list[Ticket]:
    """Each row of the table `landings` or `observer`, voids and repeats included."""
    table = table.with_counts(["pot_lifts", *WEIGHED[name]])
    voids, (numbers, lines) = _voids(table), _numbers(table, name)
    if not all(void and number for void, number in zip(voids, numbers, strict=True)):
        table.require_columns(*NEEDED[name])
    has_days = name == "landings" and "date" in table
    days = table.dates("date", blanks=True).tolist() if has_days else [None] * len(table)
    amounts = {
        column: table.numbers(column, blanks=True).tolist()
        for column in AMOUNTS[name]
        if column in table
    }
    vessels = _texts(table, "vessel")
    # Written again beside ours, a column with such a name would be taken for the number.
    ours = (*_TICKET, *_LINE, *_OWN_NUMBER[name])
    others = {
        f"{IGNORED}_{column}" if column in ours else column: table.sheet.columns[column]
        for column in table.unused
    }
    tickets = [
        Ticket(
            name,
            table.place(row),
            numbers[row],
            lines[row],
            voids[row],
            days[row],
            vessels[row],
            {key: each[row] for key, each in amounts.items() if not math.isnan(each[row])},
            {key: str(each[row]) for key, each in others.items() if each[row]},
        )
        for row in range(len(table))
    ]
    for ticket in tickets:
        ticket.check()
    return tickets


def _plain(cell: object) -> object:
    """Beside a cell with a decimal comma, 1.125 could be read back as 1125."""
    is_unclear = isinstance(cell, float) and re.fullmatch(r"\d{1,3}\.\d{3}", repr(cell))
    return f"{cell}0" if is_unclear else cell


def tickets_text(tickets: list[Ticket]) -> str:
    """As plain CSV with our names for the columns, however they were saved."""
    rows = (({name: _plain(cell) for name, cell in one.cells.items()}, one) for one in tickets)
    return table_text([{**cells, **one.others} for cells, one in rows])
