"""From a table as it was saved to cleaned records, with an account of its rows and columns."""

import re

from lithodes.files.columns import Columns
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue.cleaning import in_periods
from lithodes.records.cpue.settings import Cleaning
from lithodes.results import Finding

_EFFORT = "(.*_)?(effort|pots|lifts|potlifts|pulls|hooks|skates|swept)(_.*)?"
_NEVER_NEGATIVE = re.compile("soak|length|size|hour|day|week|month|vessel|gear")
_PARTS = "vessel", "ticket", "block", "stat_area", "area", "month", "week"


class RecordsAccount:
    def __init__(self, table: Columns, settings: Cleaning) -> None:
        amounts = settings.amounts()
        self._has_effort = bool(getattr(settings, "effort", True))
        self._account = account = TableAccount(
            table.named(settings.columns).with_counts(amounts[:1])
        )
        if settings.year == "year":
            account.take_as("year", "season")
        account.table.require_columns(settings.year, *amounts)
        account.leave_out_summaries(settings.year, *settings.measurements())
        self._respelled: dict[str, list[Finding]] = {}
        for column in account.table.names:
            if self._has_words(column):
                said = len(account.findings)
                account.respell(column)
                self._respelled[column] = account.findings[said:]
                del account.findings[said:]
        for column in _PARTS:
            if column in account.table and self._has_words(column):
                account.leave_out_totals(column, next(iter(amounts), ""), [settings.year])
        account.leave_out_failures()
        account.blank_codes(*amounts)
        for column in dict.fromkeys([*settings.measurements(), *settings.factors()]):
            account.blank_codes(column, may_be_negative=not _NEVER_NEGATIVE.search(column))
        records = Records.of(account.table, settings.year, account.left_out)
        for step in settings.cleaning:
            records = step.apply(records)
        self.records = in_periods(records, [settings.years]) if settings.years else records

    def _has_words(self, column: str) -> bool:
        return any(str(cell).lower().islower() for cell in set(self._account.cells(column)))

    def findings(self) -> list[Finding]:
        """Ask once the records have been used. Spelling matters only in the columns that were."""
        unused = self._account.table.unused
        spellings = (o for name, own in self._respelled.items() if name not in unused for o in own)
        so = "each row is one unit of effort, unless you give --effort"
        return [*spellings, *self._account.closed({} if self._has_effort else {_EFFORT: so})]
