"""Converts between settings as Python gives them and the API's messages of the same names."""

from collections.abc import Iterable, Mapping
from typing import Any

from google.protobuf.message import Message

from lithodes.errors import InputError
from lithodes.spelling import UNKNOWN_NAME, did_you_mean
from lithodes_services.rpc.messages import AnyMessage, chosen
from lithodes_services.rpc.v1.inputs_pb2 import Method, Methods, Setting, Settings, YearRange

_SCALARS = {bool: "flag", int: "integer", float: "number", str: "text"}


def to_options(message: Message) -> dict[str, Any]:
    """The fields that are set. The defaults of the others are those of core's settings."""
    if isinstance(message, Method):
        return _table(message.options) | ({"type": message.type} if message.type else {})
    options: dict[str, Any] = {}
    for field, value in message.ListFields():
        if isinstance(value, Mapping):
            options[field.name] = dict(sorted(value.items()))
        elif field.message_type == Setting.DESCRIPTOR:
            options[field.name] = _table(value)
        else:
            options[field.name] = list(map(_option, value)) if field.is_repeated else _option(value)
    return options


def _option(value: object) -> object:
    if isinstance(value, YearRange):
        return [value.first, value.last]
    if isinstance(value, Methods):
        return list(map(to_options, value.items))
    return to_options(value) if isinstance(value, Message) else value


def _table(settings: Iterable[Setting]) -> dict[str, Any]:
    table = {}
    for setting in settings:
        if setting.name in table:
            raise InputError("is given twice", field=setting.name)
        table[setting.name] = _value(setting)
    return table


def _value(setting: Setting) -> object:
    if setting.HasField("list"):
        return list(map(_value, setting.list.items))
    return _table(setting.table.items) if setting.HasField("table") else chosen(setting, "value")


def from_options(kind: type[AnyMessage], options: Mapping[str, Any]) -> AnyMessage:
    message = kind()
    for name, value in options.items():
        try:
            message.MergeFrom(kind(**_fields(kind.DESCRIPTOR, {name: value})))
        except (TypeError, ValueError):
            raise InputError(f"cannot be {value!r:.60}", field=name) from None
    return message


def to_method(choice: str | Mapping[str, Any] | None) -> Method:
    options = {"type": choice} if isinstance(choice, str) else dict(choice or {})
    return Method(type=str(options.pop("type", "")), options=_settings(options))


def _fields(descriptor: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in options.items():
        if (field := descriptor.fields_by_name.get(name)) is None:
            raise InputError(
                UNKNOWN_NAME + did_you_mean(name, descriptor.fields_by_name), field=name
            )
        kind = field.message_type
        if field.is_repeated and isinstance(value, str):
            # Protobuf would take it for a list of its letters.
            value = [value]
        if value is None or kind is None or kind.GetOptions().map_entry:
            fields[name] = value
        elif kind == Setting.DESCRIPTOR:
            fields[name] = _settings(value)
        else:
            fields[name] = (
                [_field(kind, one) for one in value] if field.is_repeated else _field(kind, value)
            )
    return fields


def _field(kind: Any, value: Any) -> object:
    if kind == Method.DESCRIPTOR:
        return to_method(value)
    if kind == Methods.DESCRIPTOR:
        return Methods(items=map(to_method, value))
    if kind == YearRange.DESCRIPTOR:
        first, last = map(int, value)
        return YearRange(first=first, last=last)
    return _fields(kind, value)


def _settings(table: Mapping[Any, Any]) -> list[Setting]:
    return [_setting(str(name), value) for name, value in table.items()]


def _setting(name: str, value: Any) -> Setting:
    if isinstance(value, Mapping):
        return Setting(name=name, table=Settings(items=_settings(value)))
    if isinstance(value, list | tuple):
        return Setting(name=name, list=Settings(items=[_setting("", one) for one in value]))
    field = next((field for kind, field in _SCALARS.items() if isinstance(value, kind)), None)
    if value is not None and (field is None or (field == "integer" and abs(value) >= 2**63)):
        raise InputError(f"cannot be {value!r:.60}", field=name)
    return Setting(name=name, **({field: value} if field else {}))
