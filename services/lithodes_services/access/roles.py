"""Who may call what. A new method is for writers, until its proto says that it changes nothing."""

from functools import cache

from google.protobuf import descriptor_pb2, descriptor_pool

from lithodes_services.access.caller import Caller, Role
from lithodes_services.errors import Code, ServiceError

_FOR_SENDERS = ("/lithodes.v1.StockService/AppendRecords", "/lithodes.v1.StockService/SendRecords")
_FOR_ADMINS = "lithodes.v1.AdminService"
_STANDARD_SERVICES = (
    "grpc.health.v1.Health",
    "grpc.reflection.v1.ServerReflection",
    "grpc.reflection.v1alpha.ServerReflection",
)
_RISING = list(Role)


def changes_nothing(method: str) -> bool:
    try:
        options = descriptor_pool.Default().FindMethodByName(method).GetOptions()
    except KeyError:
        return False
    return bool(options.idempotency_level == descriptor_pb2.MethodOptions.NO_SIDE_EFFECTS)


@cache
def _least_role(path: str) -> Role:
    service, _, name = path.removeprefix("/").partition("/")
    if service in _STANDARD_SERVICES:
        return Role.SENDER
    if service == _FOR_ADMINS:
        return Role.ADMIN
    return Role.READER if changes_nothing(f"{service}.{name}") else Role.WRITER


def require_role(caller: Caller, path: str) -> None:
    """For a method that is served, such as /lithodes.v1.RunService/GetRun."""
    least = _least_role(path)
    is_sending = caller.role == Role.SENDER and path in _FOR_SENDERS
    if not is_sending and _RISING.index(caller.role) < _RISING.index(least):
        has, needs = caller.role.with_article, least.with_article
        problem = f"{caller.name} is {has}, and {path} needs {needs}"
        raise ServiceError(Code.PERMISSION_DENIED, f"{least.name}_REQUIRED", problem)
