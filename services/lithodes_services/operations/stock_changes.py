"""What a worker does with a change to a stored stock. Reading a stock runs its plugins."""

import posixpath
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder, is_table
from lithodes.management.season.files import OWN_ROWS, read_rows, read_settings
from lithodes.management.season.settings import SEASON_FILE
from lithodes.management.season.tickets import Ticket
from lithodes.results import Finding, about_cases
from lithodes.results.findings import listed
from lithodes.stocks.draft import Draft
from lithodes.stocks.parts import has_simulated_data
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.run_inputs import draft_of, has_confidential_catch
from lithodes_services.operations.season_records import (
    Sending,
    cases_of,
    post_records,
    receipt_for,
    replace_records,
)
from lithodes_services.operations.seasons import (
    check_season,
    check_suits_stock,
    is_simulated,
    part_titles,
)
from lithodes_services.records.catch_to_date import seasons_in
from lithodes_services.records.files import by_name
from lithodes_services.records.stocks import revision_name
from lithodes_services.records.ticket_history import Posting, history_rows, undoing
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_services.rpc.v1.inputs_pb2 import File
from lithodes_storage.record_changes import RecordChange

Change = pb.CreateStockRequest | pb.UpdateStockRequest | pb.UploadTableRequest | Sending


def revise(
    stock: pb.Stock, change: Change, superseded: Sequence[RecordChange]
) -> tuple[pb.Stock, list[RecordChange]]:
    """The next revision if it is sound, with its receipt, and its rows for the tickets' history.

    Records that change nothing leave the revision's number as it is.
    """
    before, postings, lost = copy_of(stock), list[Posting](), list[str]()
    notes = list[Finding]()
    if isinstance(change, Sending):
        is_new, postings = False, _post(stock, change)
    else:
        is_new = _replace_files(stock, change)
    season = by_name(stock.season, "season")
    check_season(season)
    if is_new or stock.contents != before.contents or not stock.revision:
        draft = draft_of(stock.contents)
        checked = draft.validated()
        check_suits_stock(season if is_new else {}, draft, checked)
        stock.contents.confidential_catch |= has_confidential_catch(checked)
        stock.title = checked.settings.title
        stock.part_titles.update(part_titles(checked))
        stock.simulated = has_simulated_data(checked) or is_simulated(season)
    if is_new:
        postings, lost, notes = replace_records(by_name(before.season, "season"), season)
    kept, undone = set(map(_stem, stock.contents.data)), undoing(postings, superseded)
    lost += (
        one.name for one in before.contents.data if _stem(one) not in kept and is_table(one.name)
    )
    if not _may_lose(change):
        _require_nothing_lost(lost, postings, undone)
    notes += about_cases("tables_dropped", "doubt", "These are left out from now on", lost)
    if isinstance(change, pb.UploadTableRequest):
        notes += _shortened(before, stock)
    history = history_rows(stock.revision + 1, postings)
    stock.revision += bool(history) or not isinstance(change, Sending)
    stock.receipt.CopyFrom(receipt_for(season, postings, undone, notes))
    stock.receipt.stock, stock.receipt.simulated = revision_name(stock), stock.simulated
    return stock, history


def _season_of(stock: pb.Stock, files: dict[str, bytes], part: str) -> Folder:
    if part not in (parts := seasons_in(files)):
        how = "open the season with UpdateStock, or store-stock --season"
        if parts:
            how = f"give the part as {' or '.join(parts)}" if any(parts) else "give no part"
        problem = f"{stock.name} has no {posixpath.join(part, SEASON_FILE)}; {how}"
        raise ServiceError(Code.FAILED_PRECONDITION, "NO_SEASON", problem, "part")
    return parts[part]


def _post(stock: pb.Stock, change: Sending) -> list[Posting]:
    files = by_name(stock.season, "season")
    _season_of(stock, files, change.part)
    postings = post_records(files, change)
    _replace(stock.season, [File(name=name, content=content) for name, content in files.items()])
    return postings


def _replace_files(
    stock: pb.Stock, change: pb.CreateStockRequest | pb.UpdateStockRequest | pb.UploadTableRequest
) -> bool:
    """Whether any of them are the season's."""
    if isinstance(change, pb.UploadTableRequest):
        if change.in_season and posixpath.basename(change.table.name) == SEASON_FILE:
            _amend_season(stock, change.table)
        else:
            _upload(stock.season if change.in_season else stock.contents.data, change.table)
        return change.in_season
    if change.HasField("contents"):
        was_marked = stock.contents.confidential_catch
        stock.contents.CopyFrom(change.contents)
        stock.contents.ClearField("resolved")
        stock.contents.confidential_catch |= was_marked
    elif not change.season or not stock.revision:
        raise InputError("a value is needed", field="contents")
    if change.season:
        _replace(stock.season, change.season)
    return bool(change.season)


def _amend_season(stock: pb.Stock, settings: File) -> None:
    """Such as a new TAC. The records stay, so the year must."""
    files, part = by_name(stock.season, "season"), posixpath.dirname(settings.name)
    before = _season_of(stock, files, part)
    after = seasons_in(files | {settings.name: settings.content})[part]
    if (year := read_settings(before).year) != read_settings(after).year:
        problem = f"should stay {year}; open another season with UpdateStock, or store-stock"
        raise InputError(problem, Place(settings.name), "year")
    _replace(stock.season, [*(one for one in stock.season if one.name != settings.name), settings])


def _row_counts(stock: pb.Stock) -> dict[str, int]:
    """Of the model's tables, in the stock and in its season."""

    def of(draft: Draft, path: str) -> Iterator[tuple[str, int]]:
        yield from ((path + name, len(rows)) for name, rows in draft.tables.items())
        for name, part in draft.parts.items():
            yield from of(part, f"{path}{name}/")

    return dict(of(draft_of(stock.contents), "")) | {
        f"the season's {posixpath.join(part, name)}": len(read_rows(folder, name))
        for part, folder in seasons_in(by_name(stock.season, "season")).items()
        for name in OWN_ROWS
    }


def _shortened(before: pb.Stock, after: pb.Stock) -> list[Finding]:
    """An upload replaces a table whole, which one who meant to add rows must be told."""
    try:
        old, new = _row_counts(before), _row_counts(after)
    except InputError:
        return []
    cases = (
        f"{name}, from {count} rows to {new.get(name, 0)}"
        for name, count in old.items()
        if new.get(name, 0) < count
    )
    return about_cases("table_shortened", "doubt", "The upload replaces a longer table", cases)


def _may_lose(change: Change) -> bool:
    """One who uploads a table in place of a given revision's has seen what that held."""
    if isinstance(change, pb.UploadTableRequest):
        return change.replace or bool(change.revision)
    return change.replace if isinstance(change, pb.UpdateStockRequest) else True


def _require_nothing_lost(
    tables: Sequence[str], postings: Sequence[Posting], undone: Sequence[Ticket]
) -> None:
    lost, harms = list(tables), []
    if dropped := [one.words for one in cases_of(postings, "dropped")]:
        lost.append(f"{len(dropped)} of the season's records ({listed(dropped, 5)})")
    if lost:
        harms.append(f"leave out {', '.join(lost)}")
    if undone:
        harms.append(f"undo the correction or void of {listed(undone, 5)}")
    if harms:
        problem = (
            f"this would {', and '.join(harms)}; if that is meant, say replace. To add records "
            "to those that are stored, use `lithodes landings` or SendRecords, and to change only "
            f"{SEASON_FILE}, its --settings or UploadTable"
        )
        raise ServiceError(Code.FAILED_PRECONDITION, "DATA_LEFT_OUT", problem, "replace")


def _stem(file: File) -> str:
    return posixpath.splitext(file.name)[0].lower()


def _replace(files: Any, new: Iterable[File]) -> None:
    kept = [copy_of(file) for file in new]
    del files[:]
    files.extend(kept)


def _upload(files: Any, table: File) -> None:
    if not is_table(posixpath.basename(table.name)):
        raise InputError("should be like catch.csv, .tsv or .xlsx", field="table.name")

    _replace(files, [*(file for file in files if _stem(file) != _stem(table)), table])
