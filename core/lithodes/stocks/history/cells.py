"""The history and risk tables as authors write them: units in headings, and words among numbers."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.column_names import IGNORED, found_among
from lithodes.files.dates import season_start
from lithodes.files.header import column_name
from lithodes.files.numerals import mark_shown
from lithodes.files.table import Record
from lithodes.files.weight_headings import kilograms_if_known
from lithodes.kinds.history import AMOUNTS, CATCHES, HISTORY_TABLES, PastSeason
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.table_rows import columns_of
from lithodes.kinds.validation import Row
from lithodes.units import WEIGHTS

_OTHER_NAMES = {
    "season": ("year", "crab_year", "fishing_season"),
    "mmb": ("biomass_mmb", "biomass"),
    "tac": ("ghl", "ghl/tac", "tac/ghl"),
    "retained_catch": ("retained", "harvest", "landed", "landings"),
    "total_catch": ("total_mortality", "total_catch_mortality", "total_fishery_mortality"),
    "buffer": ("abc_buffer",),
    "buffer_reason": ("reason", "rationale"),
    "reason": ("reasons", "rationale"),
    "unit": ("units",),
}
_BLANKS = ("-", "--", "\u2013", "\u2014")
_CONFIDENTIAL = ("confidential", "conf", "conf.", "cf")
_CONCERNS = {"assess": "assessment", "population": "population_dynamics", "fishery": "fishery"}
_CONCERNS |= {"ecosystem": "ecosystem", "environment": "ecosystem"}


def history_tables(model: AssessmentModel) -> list[type[Row]]:
    """A plugin's model keeps a table of its own that has one of these names."""
    own = {table.table for table in model.tables}
    return [table for table in HISTORY_TABLES if table.table not in own]


def _meant(heading: str, ours: Iterable[str]) -> str | None:
    names = {other: one for one in ours for other in (one, *_OTHER_NAMES.get(one, ()))}
    return names.get(found_among(heading, names) or "")


def _column(heading: str, table: type[Row]) -> tuple[str | None, str]:
    """Our name for it, and the unit in its heading."""
    if name := _meant(heading, [*columns_of(table), *["unit"] * (table is PastSeason)]):
        return name, ""
    for gap in re.finditer("_", heading) if table is PastSeason else ():
        name, unit = _meant(heading[: gap.start()], [*AMOUNTS, "buffer"]), heading[gap.end() :]
        unit = unit.removeprefix("in_")
        if name == "buffer" and unit in ("%", "percent"):
            return name, "%"
        if name in AMOUNTS and _kilograms(unit):
            return name, unit
    return None, ""


def _kilograms(unit: str) -> float | None:
    return kilograms_if_known(column_name(f"in {unit}").removeprefix("in_"))


def has_columns_of(table: type[Row], records: Iterable[Record]) -> bool:
    """A folder may have held some other history.csv before these tables had a meaning."""
    headings = {heading for one in records for heading in (*one.cells, *one.blank)}
    found = {_column(heading, table)[0] for heading in headings}
    found |= {_meant(heading.partition("_")[0], AMOUNTS) for heading in headings}
    return not headings or bool(found - {None, "season", "source", "reason", "buffer_reason"})


def amounts_with_no_unit(records: Iterable[Record]) -> list[str]:
    """Their headings, if the table gives no unit anywhere. It may then not be meant for us."""
    columns = {one: _column(one, PastSeason) for record in records for one in record.cells}
    if any(name == "unit" or (name in AMOUNTS and unit) for name, unit in columns.values()):
        return []
    return [heading for heading, (name, _) in columns.items() if name in AMOUNTS]


def only_marks(record: Record) -> Record:
    """Its season, and what says whether its catch is confidential."""
    cells = {
        heading: cell
        for heading, cell in record.cells.items()
        if _column(heading, PastSeason)[0] in ("season", "vessels", "confidential", "simulated")
        or str(cell).strip().lower() in _CONFIDENTIAL
    }
    return plain_record(Record(cells, record.place, ()), PastSeason, None)


def how_to_give_a_unit(heading: str) -> str:
    return (
        f"Put it in the heading, as in {heading}_t or {heading}_million_lb, "
        "or in a column named unit"
    )


def plain_record(record: Record, table: type[Row], kilograms: float | None) -> Record:
    """With our names, and its amounts in a unit of so many `kilograms`, or without them."""
    cells: dict[str, Any] = {}
    given = {heading: str(cell).strip() for heading, cell in record.cells.items()}
    columns = {heading: _column(heading, table) for heading in given}
    usual = next((given[one] for one, (name, _) in columns.items() if name == "unit"), "")
    is_marked = False
    for heading, cell in given.items():
        name, unit = columns[heading]
        word = cell.lower()
        if name is None:
            _require_no_amount(heading, table, record.place)
            cells[heading if heading.startswith(IGNORED) else f"{IGNORED}_{heading}"] = cell
        elif name in cells or name == "unit" or cell in _BLANKS:
            continue
        elif word in _CONFIDENTIAL and name in (*CATCHES, "vessels", "pot_lifts"):
            is_marked = True
        elif name in AMOUNTS:
            is_closed = word == "closed" and name in ("tac", "retained_catch")
            amount = 0.0 if is_closed else _in_kg(cell, unit or usual, record.place, heading)
            cells |= {name: amount / kilograms} if kilograms else {}
        else:
            cells[name] = _plain_cell(name, cell, unit, record.place)
    blank = tuple(filter(None, (_column(heading, table)[0] for heading in record.blank)))
    return Record(cells | ({"confidential": True} if is_marked else {}), record.place, blank)


def updated(before: Sequence[Record], given: Sequence[Record], table: type[Row]) -> list[Record]:
    """A season's figures come in over two years, so a new row changes only the cells it fills."""
    old = {_key_of(one, table): one for one in before}
    keys = [_key_of(one, table) for one in given]
    new = [
        _over(old[key], one, table) if key in old else one
        for key, one in zip(keys, given, strict=True)
    ]
    return [*(one for one in before if _key_of(one, table) not in keys), *new]


def _over(old: Record, new: Record, table: type[Row]) -> Record:
    columns = {heading: _column(heading, table) for heading in old.cells}
    usual = next((old.cells[one] for one, (name, _) in columns.items() if name == "unit"), None)
    filled = {_column(heading, table)[0] for heading in new.cells} - {None}
    kept = {}
    for heading, (name, unit) in columns.items():
        if name not in (*filled, "unit"):
            # The new row's column of units may say another.
            needs_unit = usual and name in AMOUNTS and not unit
            kept[column_name(f"{name} {usual}") if needs_unit else heading] = old.cells[heading]
    return Record({**kept, **new.cells}, new.place, new.blank)


def _key_of(record: Record, table: type[Row]) -> tuple[object, ...]:
    own = {k: one for k, one in record.cells.items() if _column(k, table)[0] in table.key}
    cells = plain_record(Record(own, record.place, ()), table, None).cells
    return tuple(cells.get(name) for name in table.key)


def without_catch(records: Iterable[Record], year: int) -> list[Record]:
    """For a season whose catch is being worked out anew."""

    def bare(record: Record) -> Record:
        cells = record.cells.items()
        kept = {
            k: one
            for k, one in cells
            if _column(k, PastSeason)[0] not in CATCHES or str(one).lower() in _CONFIDENTIAL
        }
        return Record(kept, record.place, record.blank)

    return [bare(one) if _key_of(one, PastSeason) == (year,) else one for one in records]


def _require_no_amount(heading: str, table: type[Row], place: Place) -> None:
    """An OFL in an unknown unit must not be passed over as some other column."""
    name = heading.rpartition("_")[0]
    is_unit = re.search("(ton|lb|pound|kilo|thousand|million|1,?000)", heading)
    if (
        table is PastSeason
        and is_unit
        and any(_meant(w, AMOUNTS) for w in (name, heading.partition("_")[0]))
    ):
        problem = f"the unit in this heading is not one of {', '.join(WEIGHTS)}"
        raise InputError(f"{problem}; to leave it out, name it ignored_{heading}", place, heading)


def _number(cell: str, place: Place, heading: str) -> float:
    with suppress(ValueError):
        if mark_shown(cell) is not None and (number := float(cell)) >= 0:
            return number
    problem = f"should be a number, zero or more and with no footnote mark, not {cell!r:.60}"
    raise InputError(problem, place, heading)


def _in_kg(cell: str, unit: str, place: Place, heading: str) -> float:
    number = _number(cell, place, heading)
    if not unit:
        raise InputError(f"this has no unit. {how_to_give_a_unit(heading)}", place, heading)
    if (kilograms := _kilograms(unit)) is None:
        problem = f"{unit!r:.60} is not one of {', '.join(WEIGHTS)}"
        raise InputError(problem, place, "unit")
    return number * kilograms


def _plain_cell(name: str, cell: str, unit: str, place: Place) -> Any:
    if name == "season":
        if (year := season_start(cell)) or re.fullmatch(r"\d{4}(\.0*)?", cell):
            return year or int(cell[:4])
        problem = f"should be a season such as 2023/24 or a year such as 2023, not {cell!r:.60}"
        raise InputError(problem, place, name)
    if name == "buffer":
        share = _number(cell.removesuffix("%").strip(), place, name)
        share /= 100 if "%" in cell + unit else 1
        if share >= 1:
            raise InputError(f"write it as 0.25 or 25%, not {cell!r:.60}", place, name)
        return share
    if name == "concern":
        return next((one for word, one in _CONCERNS.items() if cell.lower().startswith(word)), cell)
    if name == "level" and (found := re.match(r"(?:level )?(\d)(?![\d.])", cell, re.IGNORECASE)):
        return found[1]
    return cell
