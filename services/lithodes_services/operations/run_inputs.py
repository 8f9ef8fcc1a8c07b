"""Within a worker, turns a request's contents into the arguments of its function."""

import inspect
from typing import Any

from google.protobuf.message import Message

import lithodes
from lithodes.assessment.start_files import read_starts
from lithodes.assessment.stock_files import StockFiles
from lithodes.errors import InputError
from lithodes.files.column_names import by_table
from lithodes.files.columns import read_columns
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.starts import Starts
from lithodes.stocks.draft import Draft
from lithodes.stocks.snapshot import read_snapshot, write_snapshot
from lithodes_services.calculations import BY_KIND
from lithodes_services.confidentiality import LEAST_VESSELS
from lithodes_services.records.files import by_name
from lithodes_services.rpc.requests import SERVICE_FIELDS, is_optional
from lithodes_services.rpc.settings import to_options
from lithodes_services.rpc.v1.inputs_pb2 import File, Method, StockContents, StockSource
from lithodes_services.rpc.v1.runs_pb2 import Run


def draft_of(contents: StockContents) -> Draft:
    return StockFiles(
        bundled_stock=contents.bundled_stock,
        files=by_name(contents.files, "files"),
        data=by_name(contents.data, "data"),
        gmacs_version=contents.gmacs_version or None,
        biomass_unit=contents.biomass_unit or None,
        numbers_unit=contents.numbers_unit or None,
        columns=by_table(contents.columns),
    ).draft()


def snapshot_of(draft: Draft) -> File:
    return File(name="resolved.json", content=write_snapshot(draft))


def resolved(run: Run, contents: StockContents) -> Draft:
    """The first run reads the snapshot too, so a repeat cannot see anything else."""
    if not contents.HasField("resolved"):
        draft = draft_of(contents)
        contents.confidential_catch |= _has_raw_records(draft)
        contents.resolved.CopyFrom(snapshot_of(draft))
        # Not in the snapshot, whose hash carries a confidential mark to the same data saved afresh.
        contents.checksums.clear()
        contents.checksums.update(draft.every_checksum())
    run.confidential |= contents.confidential_catch
    if not run.HasField("fitted_stock"):
        run.fitted_stock.CopyFrom(contents.resolved)
    return read_snapshot(contents.resolved.content)


def validated(run: Run, draft: Draft) -> Stock[AssessmentModel]:
    stock = draft.validated()
    run.confidential |= has_confidential_catch(stock)
    return stock


def stock_of(run: Run, source: StockSource) -> Stock[AssessmentModel]:
    return validated(run, resolved(run, source.contents))


def starts_of(request: Any, field: str = "start") -> Starts | None:
    start = getattr(request, field)
    return read_starts(start.content, start.name or field) if request.HasField(field) else None


def arguments_of(run: Run, request: Any) -> dict[str, Any]:
    """The reverse of `rpc.requests.request_for`."""
    arguments: dict[str, Any] = {}
    for field in request.DESCRIPTOR.fields:
        name, value = field.name, getattr(request, field.name)
        if name in SERVICE_FIELDS:
            continue
        if name == "no_fit":
            arguments["fit"] = not value
        elif name == "start" or name.endswith("_start"):
            arguments[name] = starts_of(request, name)
        elif isinstance(value, StockSource):
            if request.HasField(name) or not is_optional(field):
                arguments[name] = stock_of(run, value)
        elif isinstance(value, File):
            if request.HasField(name):
                arguments[name] = read_columns(value.content, value.name or name)
            elif _is_required(run, name):
                raise InputError("a table is needed", field=name)
        elif isinstance(value, Method):
            arguments[name] = to_options(value)
        elif isinstance(value, Message):
            options = to_options(value)
            arguments |= options.pop("rows", {}) | options
        elif not field.has_presence or request.HasField(name):
            arguments[name] = list(value) if field.is_repeated else value
    return arguments


def _is_required(run: Run, name: str) -> bool:
    function = getattr(lithodes, BY_KIND[run.kind].function)
    return inspect.signature(function).parameters[name].default is inspect.Parameter.empty


def _has_raw_records(draft: Draft) -> bool:
    return bool(draft.raw_files) or any(map(_has_raw_records, draft.parts.values()))


def has_confidential_catch(stock: Stock[AssessmentModel]) -> bool:
    """By its own files, or those of any part."""
    management = stock.settings.management
    return (
        management.confidential_catch
        or any(0 < count < LEAST_VESSELS for count in management.vessels.values())
        or bool(stock.history.confidential_years(LEAST_VESSELS))
        or any(map(has_confidential_catch, stock.parts.values()))
    )
