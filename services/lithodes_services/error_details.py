"""An error's reason and place, as they travel beside a gRPC status (AIP 193)."""

from collections.abc import Mapping
from typing import Any

from google.rpc import error_details_pb2, status_pb2

_DOMAIN = "lithodes"


def with_details(
    code: int, reason: str, message: str, place: Mapping[str, str] | None = None
) -> status_pb2.Status:
    status = status_pb2.Status(code=code, message=message)
    info = error_details_pb2.ErrorInfo(reason=reason, domain=_DOMAIN, metadata=place)
    status.details.add().Pack(info)
    return status


def details_in(trailing_metadata: Any) -> error_details_pb2.ErrorInfo:
    """Empty if there are none, as when the error is gRPC's own."""
    packed = dict(trailing_metadata or ()).get("grpc-status-details-bin", b"")
    info = error_details_pb2.ErrorInfo()
    for detail in status_pb2.Status.FromString(packed).details:
        detail.Unpack(info)
    return info
