"""A second index of the same crab, such as a pot survey's CPUE, whose scale is estimated."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

import numpy as np
from pydantic import ConfigDict, Field

from lithodes.errors import InputError, Place
from lithodes.files.column_names import HOW_TO_NAME, no_such_column
from lithodes.files.table import Record
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.settings import Name, Year
from lithodes.kinds.validation import Row
from lithodes.results import Finding
from lithodes.survey.headings import with_cv
from lithodes.survey.series import LARGEST_BIOMASS, RELATIVE_TABLE, Survey

_WANTED = ("year", "index", "cv")


class RelativeIndexRow(Row):
    """A second index of the same crab, such as a pot survey's CPUE, whose scale is estimated."""

    model_config = ConfigDict(extra="ignore", coerce_numbers_to_str=True)
    table: ClassVar[str] = RELATIVE_TABLE
    key: ClassVar[tuple[str, ...]] = ("year", "stratum")

    year: Year
    """The year."""
    stratum: Name | None = None
    """The survey's stratum that it covers, if the survey has several."""
    index: Annotated[float, Field(ge=0, le=LARGEST_BIOMASS)]
    """The index, in any one unit. The column may also be headed `cpue` or `value`."""
    cv: float | None = None
    """Its coefficient of variation, as a fraction. Every value above zero needs one."""


def understood_index(
    records: Sequence[Record], how: str = HOW_TO_NAME
) -> tuple[list[Record], list[Finding]]:
    """Records as `RelativeIndexRow` takes them."""
    if not records:
        return [], []
    account = TableAccount.of_records(records, RELATIVE_TABLE)
    found = account.table.names
    account.take_as("year", "survey_year", "season", "yr")
    account.take_as("stratum", "strata", "stratum_name")
    value = next((one for one in ("cpue", "value") if one in account.table), None)
    # A data frame that was saved with its row numbers has them in a column named index.
    if value and ("index" not in account.table or (np.diff(account.numbers("index")) == 1).all()):
        account.put("index", account.cells(value))
        account.put(value, [""] * len(account.table))
        account.say("column_understood", "note", f"The relative index is the column {value}.")
    account.leave_out_summaries("year")
    if "index" in account.table:
        account.blank_codes("index")
        account.leave_out_blanks("index")
        with_cv(account, account.numbers("index"))
    if missing := [name for name in _WANTED if name not in account.table]:
        raise no_such_column(missing[0], found, _WANTED, Place(account.table.file), how)
    account.respell("stratum")
    account.doubt_unused(RelativeIndexRow.model_fields)
    return account.records(), account.findings


def index_in(rows: Sequence[RelativeIndexRow]) -> list[Survey]:
    for row in rows:
        if row.index and row.cv is None:
            raise InputError("a value is needed", row.place, "cv")
    return [Survey(row.year, row.index, row.cv or 0.0, row.place, row.stratum) for row in rows]
