"""Who is making the call in hand."""

from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class Caller:
    name: str
    may_write: bool


LOCAL = Caller("local", may_write=True)
"""Anyone, when the service has no accounts and listens on loopback."""
ANONYMOUS = Caller("anonymous", may_write=True)
"""Anyone, when the operator has opened a service without accounts to the network."""

# gRPC gives each call a context of its own, which lasts until its last message is sent.
admitted: ContextVar[Caller] = ContextVar("caller")


def current_caller() -> Caller:
    """The caller of the RPC that this thread is serving."""
    try:
        return admitted.get()
    except LookupError:
        raise RuntimeError("there is no caller outside an RPC that has been admitted") from None
