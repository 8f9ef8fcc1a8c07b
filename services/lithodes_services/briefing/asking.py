"""Where a briefing's facts come from: a service, as one caller sees it."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from lithodes_services.rpc.messages import copy_of

if TYPE_CHECKING:
    from lithodes_services.rpc.client import Client

Ask = Callable[[Any], Any]
"""Gives the reply of the RPC that takes a request."""


def through(client: "Client") -> Ask:
    def ask(request: Any) -> Any:
        name = request.DESCRIPTOR.name.removesuffix("Request")
        stubs = (client.stocks, client.schedules, client.runs)
        return client.call(next(getattr(one, name) for one in stubs if hasattr(one, name)), request)

    return ask


def listed(ask: Ask, field: str, request: Any) -> Iterator[Any]:
    """The entries of a listing. A page is asked for only when it is reached."""
    request = copy_of(request)
    while True:
        page = ask(request)
        yield from getattr(page, field)
        if not page.next_page_token:
            return
        request.page_token = page.next_page_token
