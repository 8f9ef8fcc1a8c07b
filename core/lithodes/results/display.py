"""Tables for a Python user: as data frames, and as a notebook shows a result."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

from lithodes.results.findings import TERM_ASSUMED, Finding
from lithodes.results.tables import Table
from lithodes.spelling import did_you_mean

if TYPE_CHECKING:
    from pandas import DataFrame

ASSUMED = "UNCONFIRMED: this OFL rests on assumed values where the stock has no data."
_TABLES_SHOWN, _ROWS_SHOWN = 4, 12
_WITH_BLANKS: dict[str, Any] = {"integer": "Int64", "logical": "boolean", "number": float}


def as_frame(table: Table) -> "DataFrame":
    # It takes longer to import than a small stock takes to fit.
    import pandas

    frame = pandas.DataFrame({name: table.cells(name) for name in table.columns})
    for name in table.columns:
        cells = table.cells(name)
        has_blanks = None in cells and not any(isinstance(one, str) for one in cells)
        if has_blanks and (kind := _WITH_BLANKS.get(table.type_of(name))):
            frame[name] = frame[name].astype(kind)
    units = {name: column.unit for name, column in table.columns.items()}
    frame.attrs.update(about=table.about, units=units)
    return frame


class Frames(Mapping[str, "DataFrame"]):
    """Each is made when it is asked for, so changing one changes no result."""

    def __init__(self, tables: Callable[[], Iterable[Table]]) -> None:
        self._tables = tables

    def __getitem__(self, name: str) -> "DataFrame":
        for table in self._tables():
            if table.name == name:
                return as_frame(table)
        raise KeyError(f"{name!r} is not among {', '.join(self)}{did_you_mean(name, self)}")

    def __iter__(self) -> Iterator[str]:
        return (table.name for table in self._tables())

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return "\n".join(f"{table.name}: {table.about}" for table in self._tables())


def _tags(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _table_html(table: Table) -> str:
    columns, count = table.columns, len(table.rows)
    cut = f" The last {_ROWS_SHOWN} of {count:,} rows." if count > _ROWS_SHOWN else ""
    heads = [one.heading for one in columns.values()]
    shown = [
        [one.shown(row[name]) for name, one in columns.items()]
        for row in table.last(_ROWS_SHOWN).rows
    ]
    if count == 1:
        # One row has many columns, and reads better from top to bottom.
        pairs = zip(heads, *shown, strict=True)
        rows = [_tags("th", [head]) + _tags("td", [cell]) for head, cell in pairs if cell]
    else:
        rows = [_tags("th", heads), *(_tags("td", cells) for cells in shown)]
    caption = _tags("p", [f"{table.name}: {table.about}{cut}"])
    return f"{caption}<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def as_html(
    title: str,
    simulated: bool,
    findings: Sequence[Finding],
    notes: Sequence[str],
    tables: Sequence[Table],
) -> str:
    alarms = ["DEMONSTRATION, NOT ADVICE: some of these data are simulated."] if simulated else []
    alarms += [ASSUMED] * any(one.code == TERM_ASSUMED for one in findings)
    alarms += [f"SERIOUS: {one}" for one in findings if one.is_serious]
    others = (f"{one.severity.capitalize()}: {one}" for one in findings if not one.is_serious)
    parts = (
        _tags("h3", [title]),
        *(f"<p>{_tags('strong', [one])}</p>" for one in alarms),
        *map(_table_html, [one for one in tables if one.rows][:_TABLES_SHOWN]),
        _tags(
            "p",
            [
                *others,
                *(f"Note: {one}" for one in notes),
                "Every table is a data frame in .tables.",
            ],
        ),
    )
    return "".join(parts)
