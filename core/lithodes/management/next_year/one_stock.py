"""Opens one stock, or one part of a stock, and keeps the list of what was done."""

import re
from dataclasses import replace
from typing import Any

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import read_unprepared
from lithodes.errors import InputError
from lithodes.files.folder import Folder
from lithodes.kinds.history import PastSeason
from lithodes.kinds.model import Assessed, AssessmentModel, Stock
from lithodes.kinds.validation import validate
from lithodes.management.imported import as_imported
from lithodes.management.next_year.estimates import carried_starts
from lithodes.management.next_year.layers import BASE, Copy, as_stock_folder
from lithodes.management.next_year.results import Change
from lithodes.results import Finding, about_cases, listed
from lithodes.spelling import so_many
from lithodes.stocks.carried_starts import CARRIED_FILE, carried_content
from lithodes.stocks.draft import Draft, RawFile
from lithodes.stocks.history.as_set import management_of
from lithodes.stocks.history.cells import (
    amounts_with_no_unit,
    history_tables,
    plain_record,
    updated,
)
from lithodes.stocks.length_based.settings import is_length_based
from lithodes.stocks.next_year.edited_files import raw_content
from lithodes.stocks.next_year.new_rows import merged, missing_rows
from lithodes.stocks.next_year.opening import Opened, opened, setting_name
from lithodes.stocks.raw_records import with_prepared_rows
from lithodes.stocks.settings_file import SETTINGS_FILE
from lithodes.stocks.stray_files import NOT_READ


class Opening:
    def __init__(
        self,
        folder: Folder,
        stock: Stock[AssessmentModel],
        assessed: Assessed | None,
        given: Draft | None,
        simulated: bool,
    ) -> None:
        """`stock` is the folder's, and `given` holds only the new tables and raw records."""
        self.moved: list[Change] = []
        self.to_decide: list[Change] = []
        self.findings: list[Finding] = []
        self.notes: list[str] = []
        self.files: dict[str, bytes] = {}
        self._stock, self._assessed, self._simulated = stock, assessed, simulated
        old = read_unprepared(folder)
        self._model = validate(AssessmentModel, old.settings, old.place)
        self._copy = Copy(folder, self._model)
        self.last = max(self._open_parts(given), default=0) or self._last_year()
        draft = self._with_rows(old, given) if given else old
        longer = opened(draft, replace(stock, settings=self._model), self.last)
        self._record(old, longer)
        self._keep_estimates(longer)
        self._remind_of_ofl(longer.draft)
        if not stock.parts:
            # Before it is written, so that a fault names the file that the row came from.
            (new := with_prepared_rows(longer.draft)).validated()
            self.findings += missing_rows(stock, new, self.last)
        if any(one.code == NOT_READ for one in old.findings):
            # A table under the wrong name must go on being noticed.
            self._copy.keep_other_files()
        if left := self._copy.left_behind():
            self.notes.append(
                f"The stock does not read these, which are not copied: {listed(left)}."
            )
        self.files |= self._copy.files()

    def _last_year(self) -> int:
        """A model with no years of its own ends the year before its advice."""
        stock = self._stock
        if is_length_based(stock.settings):
            return stock.settings.years[-1]
        advice = (self._assessed or assess_stock(stock, None, fit=True)).result.advice
        return advice.year - 1 if advice else stock.settings.data_years(stock)[-1]

    def _open_parts(self, given: Draft | None) -> list[int]:
        years, taken = [], {BASE, SETTINGS_FILE}
        for name, reference in self._model.part_references().items():
            path = re.sub(r"[^\w-]", "_", name)
            while path.lower() in taken:
                path += "_"
            taken.add(path.lower())
            # With the dot, a part's folder cannot be taken for a bundled stock of the same name.
            folder = self._copy.move_part(name, reference, f"./{path}")
            stock = self._stock.parts[name]
            if not folder.has(SETTINGS_FILE):
                # Its names stay, since the fit and the new rows were read under them.
                draft = as_imported(read_unprepared(folder), renames=False)
                folder = as_stock_folder(draft)
            assessed = self._assessed and self._assessed.parts.get(name)
            part = Opening(folder, stock, assessed, given and given.parts[name], self._simulated)
            self.moved += [replace(one, name=f"{name}: {one.name}") for one in part.moved]
            self.to_decide += [replace(one, name=f"{name}: {one.name}") for one in part.to_decide]
            self.findings += [one.about(name) for one in part.findings]
            self.notes += [f"{name}: {note}" for note in part.notes]
            self.files |= {f"{path}/{file}": content for file, content in part.files.items()}
            years.append(part.last)
        return years

    def _with_rows(self, old: Draft, given: Draft) -> Draft:
        for one in given.findings:
            if one.severity != "note":
                raise InputError(one.message)
            self.findings.append(one)
        tables, raw_files = dict(old.tables), dict(old.raw_files)
        for table in self._model.tables:
            if records := given.tables.get(table.table):
                before = old.tables.get(table.table, ())
                rows = merged(self._model, table, before, records, self.last)
                tables[table.table] = rows.records
                self.findings += rows.findings
                why = f"{rows.added} added and {rows.replaced} replaced"
                was, now = so_many(len(before), "row"), so_many(len(rows.records), "row")
                self.moved.append(Change(f"{table.table} table", was, now, why))
        for table in history_tables(self._model):
            if records := given.tables.get(table.table):
                before = old.tables.get(table.table, ())
                tables[table.table] = updated(before, records, table)
                was, now = so_many(len(before), "row"), so_many(len(tables[table.table]), "row")
                why = "a new row changes only the cells that it fills"
                self.moved.append(Change(f"{table.table} table", was, now, why))
        for (name, role), file in given.raw_files.items():
            content, years = raw_content(old.raw_files[name, role], file)
            raw_files[name, role] = RawFile(content, file.label)
            path = self._model.raw[name].tables[role]
            why = "replaced whole" if years is None else "added to the earlier years' records"
            self.moved.append(Change(path, "", file.label, why))
            lead = f"The new {path} replaces the records of these years"
            self.findings += about_cases("rows_replaced", "doubt", lead, map(str, years or ()))
            if self._simulated:
                self._copy.set(("raw", name, "simulated"), True)
        names = [one.table for one in self._model.tables if given.tables.get(one.table)]
        if self._simulated and names:
            self._copy.label_simulated(names)
        return replace(old, tables=tables, raw_files=raw_files)

    def _record(self, old: Draft, longer: Opened) -> None:
        for keys, value in longer.edits.items():
            self._copy.set(keys, value)
        for one in longer.choices:
            change = Change(setting_name(one.keys), _text(one.was), _text(one.now), one.why)
            self.moved += [change] if one.now else []
            self.to_decide += [change] if one.to_decide else []
        for table, which in longer.carried:
            self.moved.append(Change(f"{table} table", "", which, "repeated, as none was given"))
        for table, records in longer.draft.tables.items():
            if list(records) != list(old.tables.get(table, ())):
                path = self._copy.set_table(table, records, old.columns.get(table, {}))
                if "/" in path:
                    self.notes.append(f"The {table} table is the base's, and is now {path}.")
        for (name, role), file in longer.draft.raw_files.items():
            self._copy.add_raw(name, role, file.content)

    def _keep_estimates(self, longer: Opened) -> None:
        starts = longer.draft.starts
        if self._assessed and isinstance(fitted := self._assessed.fitted, FittedStock):
            starts = carried_starts(
                fitted.fit.space, fitted.fit.point.x, longer.renamed, self.last + 1
            )
        if starts and starts.by_name:
            self.files[CARRIED_FILE] = carried_content(starts)
            self.notes.append(f"The new fit will start from the estimates in {CARRIED_FILE}.")

    def _remind_of_ofl(self, new: Draft) -> None:
        """The OFL that the Council set may not be this fit's, so it is only suggested."""
        result = self._assessed and self._assessed.result
        if not (result and (advice := result.advice)) or result.serious_findings:
            return
        is_ours = PastSeason in history_tables(self._model)
        records = new.tables.get(PastSeason.table, ()) if is_ours else ()
        usable = () if amounts_with_no_unit(records) else records
        seasons = [plain_record(one, PastSeason, 1.0).cells for one in usable]
        years = {one.get("season") for one in seasons if "ofl" in one}
        if advice.year in {*years, *management_of(self._stock).previous_ofl}:
            return
        name, ofl = f"previous_ofl.{advice.year}", f"{advice.ofl:.6g}"
        if seasons:
            why = f"add what was set for {advice.year}; {name} is then not needed"
            self.to_decide.append(Change("history table", "", "", why))
        why = f"last year's fit gives {ofl} {result.biomass_unit}; enter the OFL that was set"
        self.to_decide.append(Change(f"management.{name}", "", "", why))
        self._copy.remark(
            "If this is the OFL that was set, put it in the management section:",
            f"{name} = {ofl}",
        )


def _text(years: Any) -> str:
    if isinstance(years, tuple | list):
        return f"[{', '.join(f'{year:g}' for year in years)}]"
    return "" if years is None else str(years)
