"""Stored stocks and their revisions."""

from lithodes_services.errors import ServiceError
from lithodes_services.records import audit, marks, names
from lithodes_services.records.files import put_away
from lithodes_services.records.masking import ROUNDED
from lithodes_services.records.published_catch import publish_catch
from lithodes_services.rpc.v1.stocks_pb2 import Receipt, Stock
from lithodes_storage import Session, disclosures, stocks


def read_stock(session: Session, name: str, field: str = "name") -> Stock:
    record = stocks.record_of(session, *names.stock_revision(name, field))
    if record is None:
        raise ServiceError.not_found("stock", name, field)
    return Stock.FromString(record)


def add_revision(session: Session, stock: Stock, is_marked: bool = False) -> None:
    """`is_marked` is its caller's word, and not what its files say."""
    put_away(session, stock)
    keys = marks.keys_of_revision(stock)
    if is_marked or marks.is_marked_in_every_year(session, keys):
        disclosures.mark(session, marks.of_every_year(revision_keys(stock)), ROUNDED)
    if disclosures.marks_of(session, keys):
        stock.contents.confidential_catch = True
    if stock.contents.confidential_catch:
        # The same files may be sent again without the mark.
        disclosures.mark(session, marks.files_key(stock.contents, stock.season), ROUNDED)
    audit.record(session, stock.caller, "changed", revision_name(stock), _counts(stock.receipt))
    publish_catch(session, stock)
    stocks.add(
        session, names.id_in("stocks", stock.name), stock.revision, stock.SerializeToString()
    )


def _counts(receipt: Receipt) -> str:
    effects = ("added", "corrected", "voided", "dropped")
    return ", ".join(f"{count} {one}" for one in effects if (count := getattr(receipt, one)))


def revision_keys(stock: Stock) -> set[str]:
    return {revision_name(stock), *marks.files_key(stock.contents, stock.season)}


def revision_name(stock: Stock) -> str:
    return f"{stock.name}@{stock.revision}"
