"""The one door that every reply leaves by: masked for a reader, and audited for a writer."""

from collections.abc import Iterator
from typing import Any

from lithodes_services.access.caller import Caller
from lithodes_services.records.audit import record_reads
from lithodes_services.records.masking import for_reader
from lithodes_services.records.published_catch import catch_for_readers
from lithodes_services.records.stocks import read_stock
from lithodes_services.rpc.messages import AnyMessage, within
from lithodes_services.rpc.v1.operations_pb2 import Operation
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing, Schedule, Standing
from lithodes_storage import Store


def shown(store: Store, caller: Caller, message: AnyMessage) -> AnyMessage:
    """Not to be called within a transaction."""
    if not caller.may_write:
        masked = for_reader(message)
        _put_published_catch(store, masked)
        return masked
    record_reads(store, caller, confidential_in(message))
    return message


def _put_published_catch(store: Store, message: Any) -> None:
    if isinstance(message, Standing):
        with store.reading() as session:
            fisheries = catch_for_readers(session, read_stock(session, message.stock))
        del message.fisheries[:]
        message.fisheries.extend(fisheries)
    elif not isinstance(message, Run):
        for one in within(message):
            _put_published_catch(store, one)


def confidential_in(message: Any) -> Iterator[str]:
    """The names of what it holds that a reader would not be given."""
    if isinstance(message, Run):
        if message.confidential and message.WhichOneof("result"):
            yield message.name
    elif isinstance(message, Firing):
        if message.advice.confidential or message.advice.change.confidential:
            yield message.name
    elif isinstance(message, Schedule):
        if message.strategy.options:
            yield message.name
    elif isinstance(message, Operation) and message.error.file:
        # An error with a place in a file may quote a record.
        yield message.name
    else:
        if isinstance(message, Standing) and any(one.cumulative for one in message.fisheries):
            yield f"{message.stock.partition('@')[0]}/catch"
        for one in within(message):
            yield from confidential_in(one)
