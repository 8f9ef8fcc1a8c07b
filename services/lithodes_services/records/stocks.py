"""Stored stocks and their revisions."""

from lithodes_services.errors import ServiceError
from lithodes_services.records import names
from lithodes_services.records.files import put_away
from lithodes_services.rpc.v1.stocks_pb2 import Stock
from lithodes_storage import Session, stocks


def read_stock(session: Session, name: str, field: str = "name") -> Stock:
    record = stocks.record_of(session, *names.stock_revision(name, field))
    if record is None:
        raise ServiceError.not_found("stock", name, field)
    return Stock.FromString(record)


def add_revision(session: Session, stock: Stock) -> None:
    put_away(session, stock)
    stocks.add(
        session, names.id_in("stocks", stock.name), stock.revision, stock.SerializeToString()
    )


def revision_name(stock: Stock) -> str:
    return f"{stock.name}@{stock.revision}"
