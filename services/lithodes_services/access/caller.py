"""Who is making the call in hand."""

from contextvars import ContextVar
from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    SENDER = "sender"
    """Sends a season's records, and reads nothing."""
    READER = "reader"
    """Reads what is not confidential, and changes nothing."""
    WRITER = "writer"
    ADMIN = "admin"
    """A writer who may also mask what is stored, remove refused uploads and read the audit."""

    @property
    def with_article(self) -> str:
        return f"{'an' if self is Role.ADMIN else 'a'} {self}"


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role

    @property
    def may_write(self) -> bool:
        """Whoever may also sees everything."""
        return self.role in (Role.WRITER, Role.ADMIN)


LOCAL = Caller("local", Role.ADMIN)
"""Anyone, when the service has no accounts and listens on loopback."""
ANONYMOUS = Caller("anonymous", Role.WRITER)
"""Anyone, when the operator has opened a service without accounts to the network."""

# gRPC gives each call a context of its own, which lasts until its last message is sent.
admitted: ContextVar[Caller] = ContextVar("caller")


def current_caller() -> Caller:
    """The caller of the RPC that this thread is serving."""
    try:
        return admitted.get()
    except LookupError:
        raise RuntimeError("there is no caller outside an RPC that has been admitted") from None
