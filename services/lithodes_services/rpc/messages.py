"""Converts between our results and the API's messages, which have the same field names."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, is_dataclass
from datetime import UTC, datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from lithodes.errors import Place
from lithodes_services.errors import Code, ServiceError
from lithodes_services.rpc.v1.inputs_pb2 import Error, File, StockSource

MAX_MESSAGE_BYTES = 128_000_000
CHANNEL_OPTIONS = (
    ("grpc.max_receive_message_length", MAX_MESSAGE_BYTES),
    ("grpc.max_send_message_length", MAX_MESSAGE_BYTES),
    # Without pings, a stream outlives a peer that has vanished: by two hours on a server, and for
    # good on a client. By default, they stop after two on a stream that has nothing to say.
    ("grpc.keepalive_time_ms", 60_000),
    ("grpc.http2.max_pings_without_data", 0),
)

# In bytes. An error travels twice in a call's headers, once escaped to three times its size, and
# gRPC's clients refuse over 8 KB of those.
_LONGEST_ERROR, _LONGEST_DETAIL = 1000, 200

AnyMessage = TypeVar("AnyMessage", bound=Message)
Result = TypeVar("Result")

_hints = cache(get_type_hints)


def to_message(kind: type[AnyMessage], result: Any) -> AnyMessage:
    return kind(**asdict(result))


def to_result(kind: type[Result], message: Message, **fields: Any) -> Result:
    """`fields` are those that the message holds in another form."""
    hints = _hints(kind)  # type: ignore[arg-type]
    for name, field in message.DESCRIPTOR.fields_by_name.items():
        if name in hints:
            is_absent = field.has_presence and not message.HasField(name)
            fields[name] = None if is_absent else _converted(hints[name], getattr(message, name))
    return kind(**fields)


def _converted(hint: Any, value: Any) -> Any:
    if get_origin(hint) in (Union, UnionType):
        (present,) = (one for one in get_args(hint) if one is not NoneType)
        converted = _converted(present, value)
        # Protobuf cannot tell an absent list from an empty one.
        return None if converted == () else converted
    if get_origin(hint) is tuple:
        return tuple(_converted(get_args(hint)[0], one) for one in value)
    return to_result(hint, value) if isinstance(hint, type) and is_dataclass(hint) else value


def to_json(message: Message) -> dict[str, Any]:
    """As the commands print a result: every field by its name, with None for an absent one."""
    fields: dict[str, Any] = {}
    for field in message.DESCRIPTOR.fields:
        value, oneof = getattr(message, field.name), field.containing_oneof
        if field.has_presence and not message.HasField(field.name):
            if oneof is None or len(oneof.fields) == 1:
                fields[field.name] = None
        elif isinstance(value, Mapping):
            fields[field.name] = dict(sorted(value.items()))
        elif field.enum_type:
            fields[field.name] = field.enum_type.values_by_number[value].name
        elif not isinstance(value, bytes):
            fields[field.name] = list(map(_plain, value)) if field.is_repeated else _plain(value)
    return fields


def _plain(value: object) -> object:
    if isinstance(value, Timestamp | Duration):
        return value.ToJsonString()
    if isinstance(value, float) and math.isnan(value):
        # As a masked number is, where its field cannot be absent.
        return None
    return to_json(value) if isinstance(value, Message) else value


def copy_of(message: AnyMessage) -> AnyMessage:
    copy = type(message)()
    copy.CopyFrom(message)
    return copy


def optional(message: Message, name: str) -> Any:
    return getattr(message, name) if message.HasField(name) else None


def known(message: Any, name: str) -> float | None:
    """None for a number that is absent or masked."""
    field = message.DESCRIPTOR.fields_by_name.get(name)
    if field is None or (field.has_presence and not message.HasField(name)):
        return None
    value: float = getattr(message, name)
    return value if math.isfinite(value) else None


def chosen(message: Message, oneof: str) -> Any:
    """The field of a oneof that is set, or None."""
    name = message.WhichOneof(oneof)
    return getattr(message, name) if name else None


def within(message: Message) -> Iterator[Any]:
    """The messages that it holds directly, less protobuf's own."""
    for field, value in message.ListFields():
        kind = field.message_type
        if kind and kind.file.package != "google.protobuf" and not kind.GetOptions().map_entry:
            yield from value if field.is_repeated else [value]


def sources_in(message: Message) -> Iterator[StockSource]:
    for one in within(message):
        yield from [one] if isinstance(one, StockSource) else sources_in(one)


def snapshots_in(run: Any) -> list[File]:
    """Of a run, one for each fit that its report shows. A saved result's is empty."""
    if run.kind == "compare_fits":
        return [one.stock.contents.resolved for one in run.calculation.compare_fits.fits]
    if run.kind == "bridge":
        request = run.calculation.bridge
        return [request.old.contents.resolved, request.new.contents.resolved]
    return [run.fitted_stock]


def moment(stamp: Timestamp) -> datetime:
    return stamp.ToDatetime(UTC)


def stamp(when: datetime | None) -> Timestamp | None:
    if when is None:
        return None
    made = Timestamp()
    made.FromDatetime(when)
    return made


def _cut(text: str, size: int) -> str:
    return text[:size].encode(errors="replace")[:size].decode(errors="ignore")


def to_error(failure: ServiceError) -> Error:
    file, line = failure.place or ("", None)
    return Error(
        code=failure.code,
        reason=failure.reason,
        message=_cut(failure.message, _LONGEST_ERROR),
        file=_cut(file, _LONGEST_DETAIL),
        line=line or 0,
        field=_cut(failure.field, _LONGEST_DETAIL),
    )


def from_error(error: Error) -> ServiceError:
    place = Place(error.file, error.line or None) if error.file else None
    return ServiceError(Code(error.code), error.reason, error.message, error.field, place)
