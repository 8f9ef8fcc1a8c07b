"""Failures that are not simply the input's fault."""

from enum import IntEnum

from lithodes.errors import InputError, Place


class Code(IntEnum):
    """gRPC's status codes, here so that the command line need not import gRPC."""

    CANCELLED = 1
    UNKNOWN = 2
    INVALID_ARGUMENT = 3
    DEADLINE_EXCEEDED = 4
    NOT_FOUND = 5
    ALREADY_EXISTS = 6
    PERMISSION_DENIED = 7
    RESOURCE_EXHAUSTED = 8
    FAILED_PRECONDITION = 9
    ABORTED = 10
    OUT_OF_RANGE = 11
    UNIMPLEMENTED = 12
    INTERNAL = 13
    UNAVAILABLE = 14
    DATA_LOSS = 15
    UNAUTHENTICATED = 16


class ServiceError(Exception):
    """The server could not be reached, or could not do the work. The server raises it too."""

    def __init__(
        self, code: Code, reason: str, message: str, field: str = "", place: Place | None = None
    ) -> None:
        super().__init__(code, reason, message, field, place)
        self.code = code
        self.reason = reason
        self.message = message
        self.field = field
        self.place = place

    def __str__(self) -> str:
        return f"{self.code.name}: {self.message}"

    @classmethod
    def of(cls, error: InputError) -> "ServiceError":
        return cls(Code.INVALID_ARGUMENT, error.reason, str(error), error.field or "", error.place)

    @classmethod
    def not_found(cls, kind: str, name: str, field: str = "name") -> "ServiceError":
        return cls(Code.NOT_FOUND, f"{kind.upper()}_NOT_FOUND", f"there is no {name}", field)


class TablesLeftOut(UserWarning):
    """A served fit gave only the tables that need no stock."""
