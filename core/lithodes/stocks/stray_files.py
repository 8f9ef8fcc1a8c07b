"""Tables that lie in a folder and are not read. One saved under another name moves the advice."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Self

from lithodes.files.column_names import IGNORED, ColumnNames, found_among, is_remark
from lithodes.files.folder import Folder
from lithodes.files.labels import label_key
from lithodes.files.outlines import Outline, outlines_of, sheet_outlines
from lithodes.files.sheet import is_workbook
from lithodes.files.size_headings import size_span
from lithodes.kinds.table_rows import columns_of
from lithodes.kinds.validation import Row
from lithodes.results import Finding, about_cases
from lithodes.stocks.carried_starts import CARRIED_FILE

NOT_READ, RIVAL = "table_not_read", "rival_table"

_KEPT_FOR_REFERENCE = "published_estimates.csv"
# A folder with one of these is another stock or season, or what --tables or --report wrote.
_STANDS_ALONE = ("stock.toml", "gmacs.dat", "season.toml", "columns.csv", "contents.csv")
_GIVEN_BY_SERIES = {"fleet", "season", "component", "measure", "cv", "sample_size"}
_MOST_IN_SUBFOLDERS = 100
_SHARE_KNOWN = 2 / 3


@dataclass(frozen=True)
class Shape:
    """What the header of one kind of table looks like."""

    table: str
    needed: Collection[str]
    columns: Collection[str] = ()
    """All that it may have, if it takes no others."""
    has_sizes: bool = False
    series: Collection[str] = ()
    names: ColumnNames = field(default_factory=dict)

    @classmethod
    def of(cls, row: type[Row], names: ColumnNames, series: Collection[str] = ()) -> Self:
        fields, columns = row.model_fields, columns_of(row)
        needed = {name for name in columns if fields[name].is_required() or name == "observed"}
        needed -= _GIVEN_BY_SERIES if "series" in fields else set()
        is_open = row.model_config.get("extra") == "ignore"
        return cls(
            row.table, needed, () if is_open else columns, "by_size" in fields, series, names
        )

    def fits(self, outline: Outline) -> bool:
        ours = {found_among(yours, outline.columns): name for name, yours in self.names.items()}
        header = [ours.get(one, one) for one in outline.columns if not is_remark(one)]
        words = [one for one in header if not size_span(one)]
        known = sum(bool(found_among(one, self.columns)) for one in words)
        return (
            bool(words)
            and all(found_among(one, words) for one in self.needed)
            and self.has_sizes == (len(header) - len(words) > 1)
            and (not self.columns or known >= _SHARE_KNOWN * len(words))
        )

    def has_series_of(self, outline: Outline) -> bool:
        return not set(map(label_key, self.series)).isdisjoint(map(label_key, outline.series))

    def is_named_in(self, name: str) -> bool:
        root = re.sub("(ices|s)$", "", self.table.partition("_")[0])
        return any(word.startswith(root) for word in re.findall("[a-z]+", name.lower()))


def stray_tables(
    folder: Folder,
    shapes: Sequence[Shape],
    read: Mapping[str, str],
    others: Collection[str] = (),
    inherited: Collection[str] = (),
    *,
    subfolders: Iterable[str] = (),
) -> list[Finding]:
    """`read` has each table's file. `others` are read as something else, such as raw records."""
    words = sorted({one for shape in shapes for one in (*shape.needed, *shape.columns)})
    usual = (_KEPT_FOR_REFERENCE, CARRIED_FILE)
    known = {folder.source(one).lower() for one in (*read.values(), *others, *usual)}
    files = [*sorted(folder.names()), *islice(_within(folder, subfolders), _MOST_IN_SUBFOLDERS)]
    strays = [
        (file, outline)
        for file in files
        if folder.source(file).lower() not in known
        for outline in outlines_of(folder, file, words)
    ]
    for file in read.values():
        if is_workbook(content := folder.content(file)):
            strays += [(file, one) for one in sheet_outlines(content, file, unread=True)]
    findings, unrelated = [], []
    for file, outline in strays:
        where = folder.source(file) + (f", sheet {outline.sheet!r}" if outline.sheet else "")
        is_meant = not any(
            part.lower().startswith(IGNORED) for part in (*file.split("/"), outline.sheet)
        )
        if is_meant and (found := _judged(where, file, outline, shapes, read, inherited)):
            findings.append(found)
        else:
            unrelated.append(where)
    return findings + about_cases("unused_files", "note", "These tables were not read", unrelated)


def _within(folder: Folder, subfolders: Iterable[str]) -> Iterator[str]:
    for name in subfolders:
        if not any(map((inner := folder.within(name)).has, _STANDS_ALONE)):
            yield from (f"{name}/{file}" for file in sorted(inner.names()))


def _judged(
    where: str,
    file: str,
    outline: Outline,
    shapes: Sequence[Shape],
    read: Mapping[str, str],
    inherited: Collection[str],
) -> Finding | None:
    subfolder, _, name = file.rpartition("/")
    name = outline.sheet if file in read.values() else f"{name} {outline.sheet}"
    named = [one for one in shapes if one.is_named_in(name)]
    fitting = [one for one in shapes if one.fits(outline)]
    fitting += [one for one in shapes if name.lower().startswith(f"{one.table}.") and not fitting]
    # Catches and indices have the same columns.
    fitting = [one for one in fitting if one.has_series_of(outline)] or fitting
    fitting = [one for one in fitting if one in named] or fitting
    quiet = f"If it is not meant to be read, start its name with {IGNORED}."
    if not fitting:
        # With no header to go by, or one of other words, there is only the name.
        hinted = [one.table for one in named if one.table not in read or not outline.columns]
        if subfolder or (shapes and not hinted):
            return None
        kind = f"its name suggests the {hinted[0]} table" if hinted else "only parts have tables"
        message = f"{where} is not read, though {kind}. {quiet}"
        return Finding(NOT_READ, "doubt", message, next(iter(hinted), None))
    if present := [one.table for one in fitting if one.table in read]:
        message = (
            f"{where} looks like another {present[0]} table. Only {read[present[0]]} is read, so "
            f"check that it is the right one and has every row. {quiet}"
        )
        return None if subfolder else Finding(RIVAL, "doubt", message, present[0])
    table = fitting[0].table
    outcome = "rows from elsewhere are used in its place" if table in inherited else "there is none"
    message = (
        f"{where} looks like the {table} table, but is not read, so {outcome}. Save it as "
        f"{table}.csv or {table}.xlsx, beside the other tables. {quiet}"
    )
    # A subfolder may hold tables for --data.
    is_serious = not (subfolder and table in inherited)
    return Finding(NOT_READ, "serious" if is_serious else "doubt", message, table)
