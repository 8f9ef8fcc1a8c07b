"""Asks a service for everything that a reader may have, and looks for numbers in it."""

import re
from itertools import product

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from lithodes_storage.export import TABLES

_NAMING = ("name", "parent", "run", "base", "other")
_POUNDS_IN_A_TONNE = 2204.62262


def served_methods(client):
    names = ProtoReflectionDescriptorDatabase(client.channel).get_services()
    ours = (name for name in names if name.startswith("lithodes."))
    return [m for name in ours for m in descriptor_pool.Default().FindServiceByName(name).methods]


def ask(client, method, **fields):
    """Its replies, or its error. A stream of firings never ends, so only its first is taken."""
    request, reply = map(message_factory.GetMessageClass, (method.input_type, method.output_type))
    path = f"/{method.containing_service.full_name}/{method.name}"
    stub = client.channel.unary_stream(path, request.SerializeToString, reply.FromString)
    call = stub(request(**fields), timeout=30)
    try:
        return [next(call)] if method.name.startswith("Watch") else list(call)
    except grpc.RpcError as refusal:
        return [refusal]
    finally:
        call.cancel()


def everything(client, names):
    """By method, as text. Each of `names` is tried in every field that can hold one."""
    said = {}
    for method in served_methods(client):
        if method.GetOptions().idempotency_level != descriptor_pb2.MethodOptions.NO_SIDE_EFFECTS:
            continue
        fields = method.input_type.fields_by_name
        naming = [one for one in _NAMING if one in fields]
        extras = [{"table": one} for one in TABLES] if "table" in fields else [{}]
        replies = [
            reply
            for name, extra in product(names if naming else [""], extras)
            for reply in ask(client, method, **dict.fromkeys(naming, name), **extra)
        ]
        said[method.name] = "\n".join(map(_text, replies))
    return said


def _text(reply):
    if isinstance(reply, grpc.RpcError):
        return reply.details()
    return reply.content.decode() if hasattr(reply, "content") else str(reply)


def planted_in(text, planted):
    """Those that it has to five figures, as they are or between tonnes and pounds."""
    # A time or a hash could hold any number.
    text = re.sub(r"nanos: \d+|\d\d:\d\d:\d\d[.\d]*|(?<!\.)\b[0-9a-f]{12,64}\b", "", text)
    plain = re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e[+-]?\d+)?", text)
    grouped = (one.replace(",", "") for one in re.findall(r"\d{1,3}(?:,\d{3})+(?:\.\d+)?", text))
    numbers = {f"{float(one):.5g}" for one in (*plain, *grouped)}
    factors = (1, _POUNDS_IN_A_TONNE, 1 / _POUNDS_IN_A_TONNE)
    return {
        name
        for name, value in planted.items()
        if (
            value.casefold() in text.casefold()
            if isinstance(value, str)
            else any(f"{value * factor:.5g}" in numbers for factor in factors)
        )
    }
