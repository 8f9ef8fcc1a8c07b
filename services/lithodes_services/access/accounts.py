"""The accounts file: each caller's name, role, and token hash or certificate name."""

import hashlib
import hmac
import re
import secrets
import tomllib
from pathlib import Path
from typing import Annotated, Self

import tomlkit
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from lithodes.errors import InputError, Place
from lithodes.files.staging import move, unused_name
from lithodes.kinds.validation import suggestion
from lithodes.spelling import UNKNOWN_NAME
from lithodes.system import copy_owner
from lithodes_services.access.caller import ANONYMOUS, LOCAL, Caller, Role

# The prefix lets the log, and any scanner for leaked secrets, recognize a token.
TOKEN_PREFIX = "lith_"
_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.@-]{0,63}")


class _Account(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    role: Role
    """A `sender` may only send a season's records. A `reader` may call what changes nothing, with
    confidential figures masked. A `writer` may do all but administer, and an `admin` everything."""
    token_sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")] | None = None
    """The SHA-256 of the account's token, in 64 hexadecimal digits. `lithodes new-token` writes
    it."""
    certificate_name: Annotated[str, Field(min_length=1)] | None = None
    """The common name of the account's client certificate. An account needs this or a token."""

    @model_validator(mode="after")
    def _has_proof(self) -> Self:
        if not (self.token_sha256 or self.certificate_name):
            raise ValueError("needs token_sha256 or certificate_name")
        return self


class AccountsFile(BaseModel):
    model_config = ConfigDict(extra="forbid")

    accounts: dict[str, _Account] = {}
    """Those who may call the service, each under a name of up to 64 letters, digits and `. _ @
    -`."""


def _digest(token: str) -> str:
    # A token is 256 random bits, so a slow hash or a salt would add nothing.
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class Accounts:
    """One reading of an accounts file."""

    def __init__(self, text: str, path: Path) -> None:
        place = Place(str(path))
        try:
            accounts = AccountsFile.model_validate(given := tomllib.loads(text)).accounts
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"is not TOML: {error}", place) from None
        except ValidationError as error:
            # Only the message is kept: the value might be a token pasted in by mistake.
            fault = min(error.errors(), key=lambda one: one["type"] != "extra_forbidden")
            problem = UNKNOWN_NAME if fault["type"] == "extra_forbidden" else fault["msg"]
            problem += suggestion(AccountsFile, given, fault)
            raise InputError(problem, place, ".".join(map(str, fault["loc"]))) from None
        self._by_digest: dict[str, Caller] = {}
        self._by_certificate: dict[str, Caller] = {}
        for name, account in accounts.items():
            _check_name(name, place)
            for known, proof in (
                (self._by_digest, account.token_sha256),
                (self._by_certificate, account.certificate_name),
            ):
                if proof in known:
                    problem = f"has the same token or certificate as {known[proof].name}"
                    raise InputError(problem, place, f"accounts.{name}")
                if proof:
                    known[proof] = Caller(name, account.role)

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls(_text(path), path)

    def with_token(self, token: str) -> Caller | None:
        offered = _digest(token)
        # Every hash is compared in full, so the time taken says nothing about any of them.
        matches = [
            caller
            for digest, caller in self._by_digest.items()
            if hmac.compare_digest(digest, offered)
        ]
        return matches[0] if matches else None

    def with_certificate(self, common_name: str) -> Caller | None:
        return self._by_certificate.get(common_name)


def _check_name(name: str, place: Place) -> None:
    if not _NAME.fullmatch(name):
        problem = f"{name!r} should be up to 64 letters, digits and . _ @ -"
        raise InputError(problem, place, "accounts")
    if name in (LOCAL.name, ANONYMOUS.name):
        raise InputError(f"{name!r} is kept for callers without an account", place, "accounts")


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(str(path))) from None
    except UnicodeDecodeError:
        raise InputError("is not UTF-8 text", Place(str(path))) from None


def issue_token(path: Path, name: str, role: str, replace: bool = False) -> str:
    """Give the account a new token, and return it. The file keeps only its hash."""
    text = _text(path) if path.exists() else ""
    Accounts(text, path)
    document = tomlkit.parse(text)
    accounts = document.setdefault("accounts", tomlkit.table(is_super_table=True))
    if name in accounts and not replace:
        problem = f"{name} has an account already; --replace ends its token and makes another"
        raise InputError(problem, Place(str(path)))
    token = TOKEN_PREFIX + secrets.token_urlsafe(32)
    accounts.setdefault(name, tomlkit.table()).update(role=role, token_sha256=_digest(token))
    text = tomlkit.dumps(document)
    Accounts(text, path)
    try:
        _swap_in(path.resolve(), text)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", Place(str(path))) from None
    return token


def _swap_in(path: Path, text: str) -> None:
    """A running server reads the file whenever it changes, so it must never see half of one."""
    draft = unused_name(path.parent)
    try:
        draft.touch(0o600, exist_ok=False)
        draft.write_text(text, encoding="utf-8")
        draft.chmod(0o640)
        if path.exists():
            before = path.stat()
            draft.chmod(before.st_mode)
            copy_owner(before, draft)
        move(draft, path, path.name)
    finally:
        draft.unlink(missing_ok=True)
