"""StockService."""

import threading
from collections.abc import Callable

from grpc import ServicerContext

from lithodes.management.season.tickets import code_key
from lithodes_services.access.caller import current_caller
from lithodes_services.errors import Code, ServiceError
from lithodes_services.operations.stock_changes import Change, revise
from lithodes_services.operations.workers import Abandoned, Worker
from lithodes_services.records import names
from lithodes_services.records.audit import record_reads
from lithodes_services.records.files import fetch
from lithodes_services.records.retries import Attempt
from lithodes_services.records.stocks import add_revision, read_stock, revision_name
from lithodes_services.records.ticket_history import history_messages
from lithodes_services.rpc.messages import copy_of
from lithodes_services.rpc.v1 import stocks_pb2 as pb
from lithodes_services.rpc.v1.stocks_pb2_grpc import StockServiceServicer
from lithodes_services.server.servicers.paging import Page
from lithodes_services.server.servicers.places import Places
from lithodes_storage import Session, Store, record_changes, stocks

_CHANGES_AT_ONCE = 32
_UNCHANGED = ", unchanged"


def _latest(session: Session, change: Change) -> pb.Stock:
    """The revision that a change applies to."""
    if isinstance(change, pb.CreateStockRequest):
        name = f"stocks/{names.new_id(change.stock_id, 'stock_id')}"
        if stocks.record_of(session, change.stock_id, None):
            problem = f"{name} exists; change it with UpdateStock"
            raise ServiceError(Code.ALREADY_EXISTS, "STOCK_EXISTS", problem, "stock_id")
        return pb.Stock(name=name)
    stock = read_stock(session, f"stocks/{names.id_in('stocks', change.name)}")
    if getattr(change, "revision", 0) not in (0, stock.revision):
        problem = f"the latest revision is {stock.revision}; read it and try again"
        raise ServiceError(Code.ABORTED, "REVISION_CHANGED", problem, "revision")
    return stock


class StockService(StockServiceServicer):
    def __init__(
        self, store: Store, checker: Worker, on_revision: Callable[[Session, str], None]
    ) -> None:
        """Changes are checked by a worker of their own, so that they never wait for a fit."""
        self._store, self._checker, self._on_revision = store, checker, on_revision
        self._one_at_a_time = threading.Lock()
        self._places = Places(_CHANGES_AT_ONCE, "changing stocks")

    def _change(self, change: Change, context: ServicerContext) -> pb.Stock:
        attempt = Attempt.of(current_caller().name, change)
        with self._places.taken(), self._one_at_a_time:
            with self._store.reading() as session:
                earlier = attempt.earlier_answer(session)
                if earlier and not earlier.endswith(_UNCHANGED):
                    return read_stock(session, earlier)
                if earlier:
                    # Its receipt is made again, and it must not undo what has come since.
                    stored = read_stock(session, earlier.removesuffix(_UNCHANGED))
                else:
                    stored = _latest(session, change)
                key = names.id_in("stocks", stored.name)
                superseded = record_changes.corrections_and_voids(session, key)
                fetch(session, stock := copy_of(stored))
                fetch(session, change)
            try:
                stock, history = self._checker.run(
                    revise, stock, change, superseded, is_wanted=context.is_active
                )
            except Abandoned:
                raise ServiceError(Code.CANCELLED, "CANCELLED", "the call has ended") from None
            if stock.revision == stored.revision:
                stored.receipt.CopyFrom(stock.receipt)
                if not earlier:
                    with self._store.writing() as session:
                        attempt.remember(session, revision_name(stored) + _UNCHANGED)
                return stored
            stock.caller = attempt.caller
            stock.create_time.GetCurrentTime()
            is_marked = hasattr(change, "contents") and change.contents.confidential_catch
            with self._store.writing() as session:
                add_revision(session, stock, is_marked)
                record_changes.add(session, key, history)
                attempt.remember(session, revision_name(stock))
                self._on_revision(session, stock.name)
        return stock

    CreateStock = UpdateStock = UploadTable = AppendRecords = _change  # type: ignore[assignment]

    def SendRecords(self, request: pb.SendRecordsRequest, context: ServicerContext) -> pb.Receipt:
        return self._change(request, context).receipt

    def ListRecordChanges(
        self, request: pb.ListRecordChangesRequest, _: ServicerContext
    ) -> pb.ListRecordChangesResponse:
        page, key = Page(request), names.id_in("stocks", request.parent, "parent")
        number = code_key(request.number)
        with self._store.reading() as session:
            read_stock(session, request.parent, "parent")
            rows = record_changes.newest(session, key, page.count, page.before, number)
            found = history_messages(session, f"stocks/{key}", rows)
        record_reads(self._store, current_caller(), [f"stocks/{key}/records"])
        listed, token = page.cut(list(found), int)
        changes = [found[at] for at in listed]
        return pb.ListRecordChangesResponse(changes=changes, next_page_token=token)

    def GetStock(self, request: pb.GetStockRequest, _: ServicerContext) -> pb.Stock:
        with self._store.reading() as session:
            return read_stock(session, request.name)

    def ListStocks(
        self, request: pb.ListStocksRequest, _: ServicerContext
    ) -> pb.ListStocksResponse:
        page = Page(request)
        with self._store.reading() as session:
            found = list(map(pb.Stock.FromString, stocks.latest(session, page.count, page.after)))
        listed, token = page.cut(found, lambda one: names.id_in("stocks", one.name))
        return pb.ListStocksResponse(stocks=listed, next_page_token=token)

    def ListStockRevisions(
        self, request: pb.ListStockRevisionsRequest, _: ServicerContext
    ) -> pb.ListStockRevisionsResponse:
        page, key = Page(request), names.id_in("stocks", request.parent, "parent")
        with self._store.reading() as session:
            read_stock(session, request.parent, "parent")
            found = stocks.revisions(session, key, page.count, page.before)
        listed, token = page.cut(list(map(pb.Stock.FromString, found)), lambda one: one.revision)
        return pb.ListStockRevisionsResponse(stocks=listed, next_page_token=token)
