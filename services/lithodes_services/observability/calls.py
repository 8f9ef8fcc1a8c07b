"""Runs code around a whole RPC, whether it has one response or a stream of them."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypeAlias

import grpc

if TYPE_CHECKING:
    Handler: TypeAlias = grpc.RpcMethodHandler[Any, Any]

_SHAPES: dict[str, Callable[..., "Handler"]] = {
    "unary_unary": grpc.unary_unary_rpc_method_handler,
    "unary_stream": grpc.unary_stream_rpc_method_handler,
    "stream_unary": grpc.stream_unary_rpc_method_handler,
    "stream_stream": grpc.stream_stream_rpc_method_handler,
}


def surround(
    handler: "Handler",
    around: Callable[[grpc.ServicerContext], AbstractContextManager[None]],
    before_each: Callable[[grpc.ServicerContext], object] = lambda _: None,
) -> "Handler":
    """`before_each` runs before each response of a stream is sent."""
    shape = next(shape for shape in _SHAPES if getattr(handler, shape))
    serve = getattr(handler, shape)

    def respond(request: object, context: grpc.ServicerContext) -> object:
        with around(context):
            return serve(request, context)

    def stream(request: object, context: grpc.ServicerContext) -> Iterator[object]:
        with around(context):
            for response in serve(request, context):
                before_each(context)
                yield response

    return _SHAPES[shape](
        stream if handler.response_streaming else respond,
        handler.request_deserializer,
        handler.response_serializer,
    )
