"""Turns a function's arguments into its request, whose fields have the same names."""

from typing import Any

from lithodes.errors import InputError
from lithodes.spelling import UNKNOWN_NAME, did_you_mean
from lithodes_services.rpc.sending import file_at, source_of
from lithodes_services.rpc.settings import from_options, to_method
from lithodes_services.rpc.v1.calculations_pb2 import Calculation
from lithodes_services.rpc.v1.inputs_pb2 import File, Method, StockSource

SERVICE_FIELDS = ("request_id", "timeout")
"""Every request has these, and no function does."""


def is_optional(field: Any) -> bool:
    """Whether the proto marks it so, as it does a stock that a request may do without."""
    return field.containing_oneof is not None


def request_for(kind: str, arguments: dict[str, Any]) -> Any:
    """An argument with no field or group of its own belongs in `settings`."""
    blank, rest = getattr(Calculation(), kind), dict(arguments)
    for name in ("workers", "scheduler"):
        if rest.pop(name, None) is not None:
            raise InputError("a service decides for itself where its fits run", field=name)
    fields = {
        field.name: _value(blank, field, rest)
        for field in blank.DESCRIPTOR.fields
        if field.name not in (*SERVICE_FIELDS, "settings")
    }
    if hasattr(blank, "settings"):
        if hasattr(blank.settings, "rows"):
            rest["rows"] = _taken(rest, blank.settings.rows)
        fields["settings"] = from_options(type(blank.settings), rest)
    elif rest:
        name = next(iter(rest))
        raise InputError(UNKNOWN_NAME + did_you_mean(name, fields), field=name)
    return type(blank)(**fields)


def _value(blank: Any, field: Any, arguments: dict[str, Any]) -> object:
    """Takes what it uses out of the arguments."""
    name, empty = field.name, getattr(blank, field.name)
    if name == "no_fit":
        return not arguments.pop("fit", True)
    if isinstance(empty, StockSource):
        stock = arguments.pop(name, None)
        return None if stock is None and is_optional(field) else source_of(stock)
    if isinstance(empty, File):
        return file_at(arguments.pop(name, None), name)
    if isinstance(empty, Method):
        return to_method(arguments.pop(name, None))
    if field.message_type and not field.is_repeated:
        return from_options(type(empty), _taken(arguments, empty))
    return arguments.pop(name, None)


def _taken(arguments: dict[str, Any], group: Any) -> dict[str, Any]:
    names = group.DESCRIPTOR.fields_by_name
    return {name: arguments.pop(name) for name in names if name in arguments}
