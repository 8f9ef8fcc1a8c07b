"""What a worker does with a change to a stored stock. Reading a stock runs its plugins."""

import posixpath
from collections.abc import Iterable
from typing import Any

from lithodes.errors import InputError
from lithodes.files.folder import is_table
from lithodes.management.season.settings import SEASON_FILE
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.run_inputs import draft_of, has_confidential_catch
from lithodes_services.operations.seasons import (
    AMOUNTS,
    append_rows,
    check_season,
    check_suits_stock,
    is_simulated,
    records_lost,
    require_date,
)
from lithodes_services.records.files import by_name
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import File

Change = (
    pb.CreateStockRequest | pb.UpdateStockRequest | pb.UploadTableRequest | pb.AppendRecordsRequest
)


def revise(stock: pb.Stock, change: Change) -> pb.Stock:
    """The stock with the change made, if it is still sound."""
    before, is_new = copy_of(stock), False
    if isinstance(change, pb.AppendRecordsRequest):
        _append(stock, change)
    elif isinstance(change, pb.UploadTableRequest):
        _upload(stock.season if change.in_season else stock.contents.data, change.table)
        is_new = change.in_season
    else:
        if change.HasField("contents"):
            stock.contents.CopyFrom(change.contents)
            stock.contents.ClearField("resolved")
            stock.contents.confidential_catch |= before.contents.confidential_catch
        elif not change.season or not stock.revision:
            raise InputError("a value is needed", field="contents")
        if is_new := bool(change.season):
            _replace(stock.season, change.season)
    season = by_name(stock.season, "season")
    check_season(season)
    if is_new or stock.contents != before.contents or not stock.revision:
        draft = draft_of(stock.contents)
        checked = draft.validated()
        check_suits_stock(season if is_new else {}, draft, checked)
        stock.contents.confidential_catch |= has_confidential_catch(checked)
        stock.title = checked.settings.title
        stock.simulated = _is_simulated(checked) or is_simulated(season)
    if isinstance(change, pb.UpdateStockRequest) and not change.replace:
        _require_nothing_lost(before, stock)
    return stock


def _require_nothing_lost(before: pb.Stock, after: pb.Stock) -> None:
    kept = set(map(_stem, after.contents.data))
    lost = [
        *(
            file.name
            for file in before.contents.data
            if _stem(file) not in kept and is_table(file.name)
        ),
        *records_lost(by_name(before.season, "season"), by_name(after.season, "season")),
    ]
    if lost:
        problem = f"this would leave out {', '.join(lost)}; if that is meant, say replace"
        raise ServiceError(Code.FAILED_PRECONDITION, "DATA_LEFT_OUT", problem, "replace")


def _stem(file: File) -> str:
    return posixpath.splitext(file.name)[0].lower()


def _is_simulated(stock: Any) -> bool:
    return bool(stock.settings.simulated) or any(map(_is_simulated, stock.parts.values()))


def _replace(files: Any, new: Iterable[File]) -> None:
    kept = [copy_of(file) for file in new]
    del files[:]
    files.extend(kept)


def _upload(files: Any, table: File) -> None:
    if not is_table(posixpath.basename(table.name)):
        raise InputError("should be like catch.csv, .tsv or .xlsx", field="table.name")

    _replace(files, [*(file for file in files if _stem(file) != _stem(table)), table])


def _cells(record: Any) -> dict[str, Any]:
    return {
        field.name: getattr(record, field.name)
        for field in record.DESCRIPTOR.fields
        if not field.has_presence or record.HasField(field.name)
    }


def _append(stock: pb.Stock, change: pb.AppendRecordsRequest) -> None:
    files = by_name(stock.season, "season")
    if (settings := posixpath.join(change.part, SEASON_FILE)) not in files:
        problem = f"{stock.name} has no {settings}; open the season with UpdateStock"
        raise ServiceError(Code.FAILED_PRECONDITION, "NO_SEASON", problem, "part")
    if not (change.landings or change.observer):
        raise InputError("give some landings or observer samples", field="landings")
    for position, landing in enumerate(change.landings):
        landing.date = require_date(landing.date, f"landings[{position}].date")
    for table, records in (("landings", change.landings), ("observer", change.observer)):
        rows = list(map(_cells, records))
        for position, row in enumerate(rows):
            if missing := [name for name in AMOUNTS[table] if name not in row]:
                raise InputError("a value is needed", field=f"{table}[{position}].{missing[0]}")
            for name, value in row.items():
                if not isinstance(value, str) and not 0 <= value < 1e15:
                    problem = f"should be from zero to 1e15, not {value}"
                    raise InputError(problem, field=f"{table}[{position}].{name}")
        if rows:
            append_rows(files, change.part, table, rows)
    _replace(stock.season, [File(name=name, content=content) for name, content in files.items()])
