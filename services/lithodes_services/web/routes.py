"""The page's URLs."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from importlib.resources import files
from typing import Any

from tornado.web import Application, HTTPError

from lithodes_services.briefing.asking import Ask
from lithodes_services.rpc.messages import snapshots_in
from lithodes_services.rpc.v1.runs_pb2 import GetRunRequest, ReadFileRequest
from lithodes_services.web import facts
from lithodes_services.web.calls import Visit
from lithodes_services.web.reports import Drawn
from lithodes_services.web.requests import POLICY, Request, Site
from lithodes_services.web.sign_in import SignIn, SignOut

_STOCK, _RUN = "(stocks/[a-z][a-z0-9-]{0,62})", "(runs/[1-9][0-9]{0,14})"
_OR_JSON = r"(?:\.json|/)?"
_STATIC = {"page.css": "text/css; charset=utf-8", "icon.svg": "image/svg+xml"}
# Proxies usually give up after a minute.
_SECONDS_FOR_A_REPORT = 45


class _ReadOnly(Request):
    SUPPORTED_METHODS = ("GET", "HEAD")
    get: Callable[..., Any]

    async def head(self, *path: str) -> None:
        await self.get(*path)

    async def show(self, template: str, find: Callable[[Ask], Any]) -> None:
        def made(visit: Visit) -> str:
            found = find(visit.ask)
            return self.json(found.json()) if self.wants_json else self.html(template, page=found)

        self.finish(await self.visit(made))


class _Overview(_ReadOnly):
    async def get(self) -> None:
        await self.show("overview", facts.overview)


class _Stock(_ReadOnly):
    async def get(self, name: str) -> None:
        await self.show("stock", lambda ask: facts.stock(ask, name))


class _Runs(_ReadOnly):
    async def get(self, stock: str = "") -> None:
        token = self.get_query_argument("page_token", "")
        await self.show("runs", lambda ask: facts.runs(ask, stock, token))


class _Run(_ReadOnly):
    async def get(self, name: str) -> None:
        await self.show("run", lambda ask: facts.run(ask, name))


class _Report(_ReadOnly):
    async def get(self, name: str, ending: str | None) -> None:
        drawing = await self.visit(lambda visit: self._started(visit, name))
        if drawing is None:
            self.redirect(f"/{name}", status=303)
            return
        # Unlike a timeout, this leaves the drawing to go on.
        waiting = asyncio.wrap_future(drawing)
        await asyncio.wait([waiting], timeout=_SECONDS_FOR_A_REPORT)
        if not waiting.done():
            self.set_status(202)
            self.set_header("Refresh", "1")
            self.finish(self.html("drawing", name=name))
        elif ending == ".zip":
            drawn, file = waiting.result(), f"{name.replace('/', '-')}.zip"
            self.set_header("Content-Type", "application/zip")
            self.set_header("Content-Disposition", f'attachment; filename="{file}"')
            self.finish(drawn.archive)
        else:
            drawn, own = waiting.result(), "style-src 'unsafe-inline'; img-src 'self' data:"
            self.set_header("Content-Security-Policy", f"{POLICY}; {own}")
            self.finish(drawn.page)

    def _started(self, visit: Visit, name: str) -> Future[Drawn] | None:
        run = visit.ask(GetRunRequest(name=name))
        if not facts.has_report(run):
            return None
        # A reader's run does not say which file its stock is.
        hashes = (one.sha256 for one in snapshots_in(run))
        files = (visit.ask(ReadFileRequest(sha256=one)) if one else () for one in hashes)
        stocks = [b"".join(one.content for one in pieces) for pieces in files]
        return self.site.reports.of(run, stocks)


class _Static(_ReadOnly):
    """The sign-in page needs these, so they are for anybody."""

    async def get(self, name: str) -> None:
        self.set_header("Content-Type", _STATIC[name])
        self.finish((files(__package__) / "static" / name).read_bytes())


class _Missing(_ReadOnly):
    async def get(self) -> None:
        await self.visit(lambda _: None)
        raise HTTPError(404)


def application(site: Site) -> Application:
    routes: dict[str, type[Request]] = {
        f"/|/stocks{_OR_JSON}": _Overview,
        f"/{_STOCK}{_OR_JSON}": _Stock,
        f"/{_STOCK}/runs{_OR_JSON}": _Runs,
        f"/runs{_OR_JSON}": _Runs,
        f"/{_RUN}{_OR_JSON}": _Run,
        rf"/{_RUN}/report(\.zip|\.html)?": _Report,
        r"/static/(page\.css|icon\.svg)": _Static,
        "/sign-in": SignIn,
        "/sign-out": SignOut,
        ".*": _Missing,
    }
    return Application(
        [(f"(?:{path})", handler, {"site": site}) for path, handler in routes.items()],
        # Each request logs itself, with its caller and without its query.
        log_function=lambda _: None,
    )
