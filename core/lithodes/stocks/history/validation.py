"""Turns the records of the history and risk tables into a stock's history."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lithodes.errors import InputError
from lithodes.files.table import Record
from lithodes.kinds.history import ManagementHistory, PastSeason, Risk
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.table_rows import validated_rows
from lithodes.kinds.validation import require_distinct
from lithodes.results import Finding
from lithodes.stocks.history.cells import (
    amounts_with_no_unit,
    history_tables,
    how_to_give_a_unit,
    only_marks,
    plain_record,
)
from lithodes.stocks.history.slips import doubts_about_history, require_possible
from lithodes.stocks.parts import has_simulated_data
from lithodes.stocks.slips.unit_labels import trusted_tonnes
from lithodes.units import kilograms_in

NOT_USED = "history_not_used"


def with_history(
    stock: Stock[AssessmentModel], tables: Mapping[str, Sequence[Record]]
) -> Stock[AssessmentModel]:
    tonnes, findings = trusted_tonnes(stock), list[Finding]()
    read: dict[str, tuple[Any, ...]] = {}
    for table in history_tables(stock.settings):
        name, kilograms = table.table, tonnes and tonnes * kilograms_in("t")
        if table is PastSeason and (bare := amounts_with_no_unit(tables.get(name, ()))):
            # Not an error, since 0.1.0 opened a folder with any history.csv in it.
            message = (
                f"The history table is not used, since its amounts have no unit: {', '.join(bare)}."
                f" {how_to_give_a_unit(bare[0])}."
            )
            findings.append(Finding(NOT_USED, "doubt", message, name))
            read[name] = tuple(_marked(tables[name]))
            continue
        records = [plain_record(one, table, kilograms) for one in tables.get(name, ())]
        how = f"--column {name}.{{ours}}=YOURS"
        read[name], on_columns = validated_rows(table, records, how=how)
        require_distinct(read[name])
        findings += on_columns
        if any(row.simulated for row in read[name]) and not has_simulated_data(stock):
            read[name] = tuple(row for row in read[name] if not row.simulated)
            message = (
                f"Rows of the {name} table are marked as simulated, and the stock's data are not, "
                "so they are left out."
            )
            findings.append(Finding(NOT_USED, "note", message, name))
    history = ManagementHistory(read.get(PastSeason.table, ()), read.get(Risk.table, ()))
    if history.seasons and tonnes is None:
        message = (
            "The amounts in the history table are not used, since they cannot be converted while "
            f"the stock's unit, {stock.settings.units.biomass!r}, is unknown or in doubt."
        )
        findings.append(Finding(NOT_USED, "doubt", message, PastSeason.table))
    for row in history.seasons:
        require_possible(row)
    stock = replace(stock, history=history)
    return replace(stock, findings=(*stock.findings, *findings, *doubts_about_history(stock)))


def _marked(records: Sequence[Record]) -> Iterator[PastSeason]:
    """A table that is left out still masks its seasons, whose catch other tables have too."""
    for record in records:
        with suppress(InputError):
            (row,), _ = validated_rows(PastSeason, [only_marks(record)])
            if (row.confidential or row.vessels) and not row.simulated:
                yield row
