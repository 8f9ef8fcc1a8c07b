"""Signing a browser in with a token, and out again. Nothing else on the page takes a POST."""

import re

from lithodes_services.errors import Code, ServiceError
from lithodes_services.web.requests import Request
from lithodes_services.web.sessions import SECONDS_SIGNED_IN

_OUR_PATH = re.compile(r"(/[a-z0-9][a-z0-9.-]*)+")


class _Form(Request):
    def prepare(self) -> None:
        super().prepare()
        sent_from = self.request.headers.get("Sec-Fetch-Site", "none")
        if self.request.method == "POST" and sent_from not in ("same-origin", "none"):
            problem = "that form was sent from another site"
            raise ServiceError(Code.PERMISSION_DENIED, "OTHER_SITE", problem)

    def destination(self) -> str:
        asked = self.get_argument("to", "/")
        return asked if _OUR_PATH.fullmatch(asked) else "/"


class SignIn(_Form):
    def get(self) -> None:
        self.finish(self.html("sign_in", reason="", to=self.destination()))

    async def post(self) -> None:
        token = self.get_body_argument("token", "")
        if not token:
            raise ServiceError(Code.UNAUTHENTICATED, "CREDENTIALS_MISSING", "give a token")
        self.site.sessions.close(self.session)
        if await self.visit(lambda visit: visit.has_account, token):
            self.set_cookie(
                self.site.cookie,
                self.site.sessions.open(token),
                max_age=SECONDS_SIGNED_IN,
                httponly=True,
                secure=self.request.protocol == "https",
                samesite="Lax",
            )
        self.redirect(self.destination(), status=303)


class SignOut(_Form):
    def post(self) -> None:
        self.site.sessions.close(self.session)
        self.clear_cookie(self.site.cookie)
        self.redirect("/", status=303)
