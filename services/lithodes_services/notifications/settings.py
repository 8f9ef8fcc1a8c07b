"""The operator's file of destinations. No request can name or change one."""

import base64
import binascii
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SecretStr,
    field_validator,
    model_validator,
)

from lithodes.errors import InputError, Place
from lithodes.files.folder import read_bytes
from lithodes.files.text import decode
from lithodes.kinds.settings import Name, Settings
from lithodes.kinds.validation import validate
from lithodes_services.access.certificates import read_certificates
from lithodes_services.addresses import Address, parse_address

Event: TypeAlias = Literal["advice_changed", "firing_failed", "tac_share_passed"]

_SECRET_PREFIX = "whsec_"
_SHORTEST_KEY = 16
_LARGEST_SHARE = 3
_MAILBOX = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]+@[A-Za-z0-9]([A-Za-z0-9.-]*[A-Za-z0-9])?", re.ASCII)


def _mailbox(text: str) -> str:
    if not _MAILBOX.fullmatch(text):
        raise ValueError(f"should be one address, like ann@example.org, not {text!r:.60}")
    return text


def _share(share: float) -> float:
    if not 0 < share <= _LARGEST_SHARE:
        problem = f"should be above 0 and at most {_LARGEST_SHARE}, not {share:g}"
        raise ValueError(f"{problem}; half of the TAC is 0.5")
    return share


def _stock(text: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9-]*", key := text.removeprefix("stocks/")):
        raise ValueError(f"should be a stored stock's id, not {text!r:.60}")
    return f"stocks/{key}"


def _secret(given: object) -> object:
    # The usual message would quote it.
    if not isinstance(given, str):
        raise ValueError("should be text in quotes")
    return given


_Mailbox: TypeAlias = Annotated[str, AfterValidator(_mailbox)]
_Secret: TypeAlias = Annotated[SecretStr, BeforeValidator(_secret)]


def signing_key(secret: str) -> bytes:
    if not secret.startswith(_SECRET_PREFIX):
        return secret.encode()
    try:
        return base64.b64decode(secret.removeprefix(_SECRET_PREFIX), validate=True)
    except binascii.Error:
        raise ValueError(f"should be base64 after {_SECRET_PREFIX}") from None


class Destination(Settings):
    url: _Secret | None = None
    """The address of a webhook, in place of `email`. Any host but loopback needs https."""
    secret: _Secret | None = None
    """The key that signs a webhook's requests: `whsec_` and base64, or plain text, of 16 bytes or
    more."""
    email: tuple[_Mailbox, ...] = ()
    """One address or several. Each gets its own mail."""
    events: Annotated[tuple[Event, ...], Field(min_length=1)] = get_args(Event)
    """What it is told of: new or changed advice, a firing that gave none, and the catch reaching a
    share of the TAC."""
    stocks: tuple[Annotated[str, AfterValidator(_stock)], ...] = ()
    """The ids of the stored stocks that it hears of. With none, it hears of them all."""
    shares: tuple[Annotated[float, AfterValidator(_share)], ...] = (0.5, 0.75, 0.9, 1.0)
    """The shares of the TAC at which it is told, each above 0 and at most 3. Half of the TAC is
    0.5."""

    @field_validator("email", "events", "stocks", "shares", mode="before")
    @classmethod
    def _as_list(cls, given: Any) -> Any:
        return given if isinstance(given, list | tuple) else [given]

    @field_validator("url")
    @classmethod
    def _is_safe_to_call(cls, url: SecretStr) -> SecretStr:
        parts = urlsplit(text := url.get_secret_value())
        is_plain = re.fullmatch(r"[!-~]+", text) and parts.hostname and parts.port != 0
        if not is_plain or parts.scheme not in ("http", "https") or parts.username is not None:
            raise ValueError("should be like https://HOST/PATH, with no spaces or password")
        if parts.scheme == "http" and not Address(parts.hostname or "", 0).is_loopback:
            raise ValueError("needs https, since its host is not loopback")
        return url

    @field_validator("secret")
    @classmethod
    def _is_long_enough(cls, secret: SecretStr) -> SecretStr:
        if len(signing_key(secret.get_secret_value())) < _SHORTEST_KEY:
            problem = f"should have {_SHORTEST_KEY} bytes or more"
            raise ValueError(f"{problem}: {_SECRET_PREFIX} and `openssl rand -base64 32` will do")
        return secret

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        if bool(self.url) == bool(self.email):
            raise ValueError("give either url, for a webhook, or email")
        if bool(self.url) != bool(self.secret):
            raise ValueError("a webhook needs a secret to sign with, and e-mail takes none")
        return self

    @property
    def recipients(self) -> tuple[str, ...]:
        """A webhook's one recipient has no name, which keeps its URL out of the store."""
        return tuple(dict.fromkeys(self.email)) or ("",)

    def wants(self, event: str, stock: str, share: float | None) -> bool:
        return (
            event in self.events
            and stock in (self.stocks or (stock,))
            and share in (None, *self.shares)
        )


class MailServer(Settings):
    server: str
    """The mail server, as HOST:PORT."""
    sender: _Mailbox
    """The address that mail is from."""
    security: Literal["starttls", "tls", "none"] | None = None
    """How the connection is protected. The default is `tls` on port 465, `none` on loopback, and
    otherwise `starttls`. Certificates are always checked."""
    user: str | None = None
    """The name with which to sign in to the mail server."""
    password: _Secret | None = None
    """That user's password. It is never sent in clear to anything but loopback."""

    @field_validator("server")
    @classmethod
    def _has_a_port(cls, server: str) -> str:
        try:
            return str(parse_address(server, "server"))
        except InputError as failure:
            raise ValueError(failure.problem) from None

    @property
    def address(self) -> Address:
        return parse_address(self.server, "smtp.server")

    @property
    def protection(self) -> str:
        if self.security is None and self.address.port == 465:
            return "tls"
        return self.security or ("none" if self.address.is_loopback else "starttls")

    @model_validator(mode="after")
    def _keeps_its_password(self) -> Self:
        is_in_clear = not self.address.is_loopback and self.protection == "none"
        if bool(self.user) != bool(self.password):
            raise ValueError("give both user and password, or neither")
        if self.password and is_in_clear:
            raise ValueError("a password is never sent in clear to anything but loopback")
        if self.password and not f"{self.user}{self.password.get_secret_value()}".isascii():
            raise ValueError("the user and password can have only ASCII characters")
        return self


class Notifications(Settings):
    destinations: dict[Name, Destination] = Field(default_factory=dict)
    """Who is told, each under a name of your choosing: some people by e-mail, or one webhook."""
    smtp: MailServer | None = None
    """The mail server, which any destination with `email` needs."""
    ca: Path | None = None
    """A PEM file of a certificate authority to trust beside the system's. Its path is from this
    file's folder."""

    @model_validator(mode="after")
    def _can_send_mail(self) -> Self:
        if not self.smtp and any(one.email for one in self.destinations.values()):
            raise ValueError("e-mail needs an [smtp] table, with server and sender")
        return self

    @property
    def recipients(self) -> list[tuple[str, str]]:
        """Each with its destination's name."""
        return [(name, one) for name, to in self.destinations.items() for one in to.recipients]


def read_notifications(path: Path) -> Notifications:
    place = Place(str(path))
    try:
        given = tomllib.loads(decode(read_bytes(path), str(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not TOML: {error}", place) from None
    if isinstance(given.get("ca"), str):
        given["ca"] = path.parent / given["ca"]
        read_certificates(given["ca"], "ca")
    try:
        settings = validate(Notifications, given, place)
    except InputError as failure:
        # A value of the wrong shape is quoted whole, and may hold a secret.
        problem = re.sub(r", not [\[{].*", "", failure.problem)
        raise InputError(problem, place, failure.field) from None
    if not settings.destinations:
        raise InputError("has no [destinations.NAME] table, so nobody would be told", place)
    return settings
