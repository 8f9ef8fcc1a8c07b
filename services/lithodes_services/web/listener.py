"""The page's port, and the thread that serves it."""

import asyncio
import logging
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets

from lithodes.errors import InputError
from lithodes_services.access.server import ServerAccess
from lithodes_services.observability import logs
from lithodes_services.operations.workers import Limits
from lithodes_services.web.calls import Calls
from lithodes_services.web.reports import Reports
from lithodes_services.web.requests import Site
from lithodes_services.web.routes import application
from lithodes_services.web.sessions import Sessions

_PAGES_AT_ONCE = 4
_LARGEST_FORM = 8192
_IDLE_SECONDS = 60


@contextmanager
def serving_page(address: str, access: ServerAccess, calls: Calls, limits: Limits) -> Iterator[str]:
    """Gives the page's URL."""
    where, https = access.opening(address, "--web"), access.https()
    try:
        sockets = bind_sockets(where.port, where.host.strip("[]"))
    except OSError as error:
        raise InputError(f"cannot listen on {address}: {error.strerror}", field="--web") from None
    port, stopping = sockets[0].getsockname()[1], threading.Event()
    # Tornado's warnings quote what was sent, such as a header that it cannot read.
    logging.getLogger("tornado").setLevel(logging.ERROR)

    async def serve(site: Site) -> None:
        server = HTTPServer(
            application(site),
            ssl_options=https,
            max_body_size=_LARGEST_FORM,
            idle_connection_timeout=_IDLE_SECONDS,
            body_timeout=_IDLE_SECONDS,
        )
        server.add_sockets(sockets)
        await asyncio.to_thread(stopping.wait)
        server.stop()
        await server.close_all_connections()

    with ExitStack() as at_exit:
        reports = Reports(limits)
        at_exit.callback(reports.stop)
        threads = at_exit.enter_context(ThreadPoolExecutor(_PAGES_AT_ONCE))
        site = Site(calls, Sessions(), reports, threads, f"lithodes-{port}", access.asks_nothing)
        thread = threading.Thread(target=asyncio.run, args=(serve(site),), name="web")
        thread.start()
        at_exit.callback(thread.join)
        at_exit.callback(stopping.set)
        url = f"{'https' if https else 'http'}://{where.host}:{port}/"
        logs.event("web_listening", address=f"{where.host}:{port}", url=url)
        yield url
