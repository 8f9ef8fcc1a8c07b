"""The rows that differ: revisions, the added year's, each series' new ones, and whole series."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import median
from typing import Any

from lithodes.diagnostics.bridge.changes import (
    Change,
    Edit,
    Kind,
    setting_at,
    swap_rows,
    take_setting,
)
from lithodes.diagnostics.bridge.history import Revision, years_in_words
from lithodes.diagnostics.bridge.results import REVISED
from lithodes.diagnostics.bridge.setting_changes import (
    FIRST_YEAR,
    SIZE_CLASSES,
    UNITS,
    WEIGHTS,
    fleet_change,
    in_words,
    real_differences,
)
from lithodes.diagnostics.bridge.years import Span
from lithodes.diagnostics.comparison.input_differences import by_series, labelled
from lithodes.kinds.model import Stock
from lithodes.kinds.validation import Row
from lithodes.results import Finding
from lithodes.spelling import so_many
from lithodes.stocks.length_based import tables
from lithodes.stocks.length_based.settings import is_length_based

_WEIGHED = {one.table for one in (tables.SizeRow, tables.WeightRow)}
_BY_SIZE = _WEIGHED | {one.table for one in (tables.CurveRow, tables.CompositionRow)}
_RECENT_ROWS = 5


def _year(row: Row) -> float:
    """A row that has none belongs to the past that both stocks share."""
    year = vars(row).get("year")
    return math.nan if year is None else int(year)


def _parted(rows: Sequence[Row], chosen: Any) -> tuple[list[Row], list[Row]]:
    return [row for row in rows if chosen(row)], [row for row in rows if not chosen(row)]


def _families(was: dict[str, list[Row]], now: dict[str, list[Row]]) -> list[list[str]]:
    """Series among which rows have moved, as when one is split. Most are alone."""
    before, after = ({k: labelled(rows).keys() for k, rows in one.items()} for one in (was, now))
    family = {name: [name] for name in {**was, **now}}
    for giver in before:
        lost = before[giver] - after.get(giver, set())
        for taker in after:
            is_apart = family[giver] is not family[taker]
            if is_apart and lost & (after[taker] - before.get(taker, set())):
                joined = family[giver] + family[taker]
                family.update(dict.fromkeys(joined, joined))
    return list({id(one): one for one in family.values()}.values())


def _oddness(was: Sequence[Row], now: Sequence[Row]) -> tuple[float, int | None]:
    """How many fold the oddest new value is from the recent ones, and its year."""
    recent = [one for row in sorted(was, key=_year) if (one := vars(row).get("observed"))]
    usual = median(recent[-_RECENT_ROWS:]) if recent else None
    new = [(one, vars(row)["year"]) for row in now if usual and (one := vars(row).get("observed"))]
    return max(((max(one / usual, usual / one), year) for one, year in new), default=(1.0, None))


@dataclass
class DataChanges:
    old: Stock[Any]
    new: Stock[Any]
    span: Span
    findings: list[Finding] = field(default_factory=list)
    _oddest: tuple[float, str | None, int | None] = (2.0, None, None)
    """Of the catches that come with the year. One within twice the usual is not odd."""

    def changes(self) -> list[Change]:
        found = [one for table in self.old.settings.tables for one in self._of_table(table.table)]
        _, series, year = self._oddest
        return [
            replace(one, series=series, year=year) if one.kind is Kind.YEAR and one.table else one
            for one in found
        ]

    def _of_table(self, table: str) -> Iterator[Change]:
        was, now = (list(one.tables.get(table, ())) for one in (self.old, self.new))
        for stock, rows in ((self.old, was), (self.new, now)):
            for fleet, own in self._of_lone_fleets(rows).items():
                taken = set(map(id, own))
                rows[:] = [row for row in rows if id(row) not in taken]
                sides = ([], own) if stock is self.new else (own, [])
                # A series that other fleets share stays.
                lone = by_series(own).keys() - by_series(rows).keys()
                edits = (swap_rows(table, *sides), *self._described(table, sorted(lone)))
                details = tuple(f"{table}.{one}".rstrip(".") for one in by_series(own))
                yield Change(*fleet_change(fleet, stock is self.new), edits, details)
        before, after = by_series(was), by_series(now)
        for names in _families(before, after):
            each = ([row for name in names for row in one.get(name, ())] for one in (before, after))
            yield from self._of_series(table, names, *each)

    def _of_lone_fleets(self, rows: Sequence[Row]) -> dict[str, list[Row]]:
        if not is_length_based(self.old.settings):
            return {}
        lone = sorted(self.old.settings.fleets.keys() ^ self.new.settings.fleets.keys())
        each = {name: [row for row in rows if vars(row).get("fleet") == name] for name in lone}
        return {name: own for name, own in each.items() if own}

    def _described(self, table: str, names: Sequence[str]) -> Iterator[Edit]:
        """Adds or drops the settings of those series that only one of the two stocks has."""
        for path in ((table, name) for name in names if name):
            if sum(setting_at(one.settings, path) is None for one in (self.old, self.new)) == 1:
                yield take_setting(self.new, path)

    def _of_series(
        self, table: str, names: list[str], was: list[Row], now: list[Row]
    ) -> Iterator[Change]:
        span, series = self.span, names[0] or None
        name = f"{table}.{', '.join(names)}".rstrip(".")
        described = tuple(self._described(table, names))
        is_sighting = isinstance((was or now)[0], tables.Sighting | tables.TagRow)
        is_catch = isinstance((was or now)[0], tables.CatchRow)

        def change(kind: Kind, title: str, gone: list[Row], come: list[Row], *more: Edit) -> Change:
            years = years_in_words(come or gone)
            is_placed = is_catch or kind is not Kind.YEAR or not is_length_based(self.old.settings)
            place = (table, series, int(years) if years.isdigit() else None) if is_placed else ()
            edits = (swap_rows(table, gone, come), *more)
            return Change(kind, title, edits, (f"{name} {years}".strip(),), *place)

        if series and not now:
            yield change(Kind.DROPPED, f"Without {name}", was, [], *described)
            return
        if not was and (series or is_sighting):
            is_of_year = is_catch and all(_year(row) > span.last for row in now)
            own = (Kind.YEAR, span.title) if is_of_year else (Kind.NEW_SERIES, f"New data: {name}")
            yield change(*own, [], now, *described)
            return
        if span.first is not None:
            (gone, was), (come, now) = (
                _parted(rows, lambda row: _year(row) < span.first) for rows in (was, now)
            )
            if gone or come:
                yield replace(
                    change(Kind.SETTINGS, FIRST_YEAR, gone, come), table=None, series=None
                )
        years = [_year(row) for row in was if not math.isnan(_year(row))]
        reached = max(years, default=span.last)
        if not series and is_length_based(self.old.settings):
            reached = max(reached, span.last)
        later, now = _parted(now, lambda row: _year(row) > reached)
        if len(names) > 1:
            # A catchability or a weight suits only the rows that it was written for.
            paths = [(table, one) for one in names] if is_length_based(self.old.settings) else []
            settings = (take_setting(self.new, path) for path in paths)
            yield change(Kind.STRUCTURE, f"Regrouped {name}", was, now, *settings)
        elif (revision := Revision(table, series, was, now)).pairs:
            yield self._revised(revision)
        # A year with no catch would be a closed fishery, so its catch and rates come with it.
        of_year, later = _parted(
            later, lambda row: bool(span.added) and not is_sighting and _year(row) > span.last
        )
        if of_year:
            fold, year = _oddness(now, of_year)
            if is_catch and fold > self._oddest[0]:
                self._oddest = fold, series, year
            yield change(Kind.YEAR, span.title, [], of_year)
        if later:
            yield change(
                Kind.LATE_ROWS if is_catch else Kind.NEW_ROWS, f"New rows: {name}", [], later
            )

    def _revised(self, revision: Revision) -> Change:
        table, name, old, new = revision.table, revision.name, self.old.settings, self.new.settings
        edits = (swap_rows(table, revision.was, revision.now),)
        if is_length_based(old):
            if table in _BY_SIZE and old.population.size_breaks != new.population.size_breaks:
                return Change(Kind.STRUCTURE, SIZE_CLASSES, edits, (name,))
            if table in _WEIGHED and old.units.weight_factor != new.units.weight_factor:
                return Change(Kind.STRUCTURE, UNITS, edits, (name,))
        if not revision.rows:
            message = f"{name} differs in {so_many(len(revision.pairs), 'row')}, only by rounding."
            self.findings.append(Finding(REVISED, "note", message, table, revision.series))
            return Change(Kind.ROUNDING, "Rounding", edits, (name,))
        paths = sorted({(table, revision.series or "", one) for _, _, one, _ in revision.cells})
        chosen = [real_differences(setting_at(old, at), setting_at(new, at), at) for at in paths]
        if revision.rows.keys() == {"changed"} and all(chosen):
            # The rows have only followed a setting that fills their blanks.
            is_weight = all(at[2] in ("cv", "sample_size") for at in paths)
            title = WEIGHTS if is_weight else f"Description of {name}"
            details = tuple(words for one in chosen for words in in_words(one))
            return Change(
                Kind.SETTINGS if is_weight else Kind.REVISED,
                title,
                edits,
                details,
                *(() if is_weight else (table, revision.series)),
            )
        self.findings.append(revision.finding())
        place = table, revision.series, revision.year
        return Change(
            Kind.REVISED, f"Revised {name}", edits, (f"{name}: {revision.summary}",), *place
        )
