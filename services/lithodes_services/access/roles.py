"""What a reader may call. The protos decide, so a new method is closed until it says otherwise."""

from functools import cache

from google.protobuf import descriptor_pb2, descriptor_pool

_STANDARD_SERVICES = (
    "grpc.health.v1.Health",
    "grpc.reflection.v1.ServerReflection",
    "grpc.reflection.v1alpha.ServerReflection",
)


@cache
def open_to_readers(path: str) -> bool:
    """Whether a method that is served, such as /lithodes.v1.Runs/GetRun, changes nothing."""
    service, _, name = path.removeprefix("/").partition("/")
    if service in _STANDARD_SERVICES:
        return True
    try:
        method = descriptor_pool.Default().FindMethodByName(f"{service}.{name}")
    except KeyError:
        return False
    level: int = method.GetOptions().idempotency_level
    return level == descriptor_pb2.MethodOptions.NO_SIDE_EFFECTS
