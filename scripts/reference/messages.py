"""The API's messages and services, with the comments that the proto files give them."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
    FileDescriptorSet,
)
from grpc_tools import protoc

_PROTO = Path(__file__).parents[2] / "proto"
_PLAIN = {
    **dict.fromkeys(("double", "float"), "number"),
    **dict.fromkeys(("int32", "int64"), "integer"),
    **{"string": "text", "bool": "true or false", "Timestamp": "time", "Duration": "duration"},
}


class Field(NamedTuple):
    name: str
    type: str
    """A plain type in words, or the name of a message or an enum."""
    meaning: str
    form: str = "{}"
    """How it holds that type, as in "list of {}"."""


class Message(NamedTuple):
    """Or an enum, whose values stand as fields with no type."""

    about: str
    fields: Sequence[Field]


class Method(NamedTuple):
    name: str
    request: str
    reply: str
    is_stream: bool
    about: str


class Service(NamedTuple):
    about: str
    methods: Sequence[Method]


class _File:
    def __init__(self, described: FileDescriptorProto) -> None:
        self._file = described
        places = described.source_code_info.location
        self._comments = {tuple(one.path): one.leading_comments for one in places}

    def _comment(self, *path: int) -> str:
        """A path has the numbers of descriptor.proto's fields, each with a place in its list."""
        return " ".join(self._comments.get(path, "").split())

    def messages(self) -> Iterator[tuple[str, Message]]:
        for at, one in enumerate(self._file.message_type):
            own = [_field(f, one, self._comment(4, at, 2, n)) for n, f in enumerate(one.field)]
            yield one.name, Message(self._comment(4, at), own)
        for at, enum in enumerate(self._file.enum_type):
            own = [Field(v.name, "", self._comment(5, at, 2, n)) for n, v in enumerate(enum.value)]
            yield enum.name, Message(self._comment(5, at), own)

    def services(self) -> Iterator[tuple[str, Service]]:
        for at, service in enumerate(self._file.service):
            methods = [
                Method(
                    one.name,
                    _short(one.input_type),
                    _short(one.output_type),
                    one.server_streaming,
                    self._comment(6, at, 2, n),
                )
                for n, one in enumerate(service.method)
            ]
            yield service.name, Service(self._comment(6, at), methods)


def _short(name: str) -> str:
    return name.rpartition(".")[2]


def _type(field: FieldDescriptorProto) -> str:
    name = _short(field.type_name) or field.Type.Name(field.type).removeprefix("TYPE_").lower()
    return _PLAIN.get(name, name)


def _field(field: FieldDescriptorProto, owner: DescriptorProto, comment: str) -> Field:
    maps = {one.name: one.field for one in owner.nested_type if one.options.map_entry}
    if entry := maps.get(_short(field.type_name)):
        return Field(field.name, _type(entry[1]), comment, "{} by name")
    if field.label == field.LABEL_REPEATED:
        return Field(field.name, _type(field), comment, "list of {}")
    if field.HasField("oneof_index") and not field.proto3_optional:
        choice = owner.oneof_decl[field.oneof_index].name
        return Field(field.name, _type(field), comment, f"{{}}, one choice of `{choice}`")
    return Field(field.name, _type(field), comment, "{} or null" if field.proto3_optional else "{}")


@cache
def _files() -> list[_File]:
    with tempfile.TemporaryDirectory() as scratch:
        arguments = [
            *(f"-I{_PROTO}", f"-I{files('grpc_tools') / '_proto'}", "--include_source_info"),
            f"--descriptor_set_out={(out := Path(scratch, 'api.binpb'))}",
            *map(str, sorted(_PROTO.glob("lithodes/v1/*.proto"))),
        ]
        if protoc.main(["protoc", *arguments]):
            raise SystemExit("protoc failed")
        return list(map(_File, FileDescriptorSet.FromString(out.read_bytes()).file))


def messages() -> Mapping[str, Message]:
    return dict(one for file in _files() for one in file.messages())


def services() -> Mapping[str, Service]:
    return dict(one for file in _files() for one in file.services())
