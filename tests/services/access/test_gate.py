"""Tokens, certificates and roles, against a small service in this process."""

import threading

import grpc
import pytest
from tests.support.access import SHAPES, Authority, ask, probe, refusal

from lithodes_services.access.accounts import issue_token
from lithodes_services.access.caller import current_caller
from lithodes_services.access.channel import open_channel
from lithodes_services.access.server import ServerAccess

NOT_A_WRITER = ("PERMISSION_DENIED", "WRITER_REQUIRED")
BAD_TOKEN = ("UNAUTHENTICATED", "TOKEN_INVALID")
NO_HANDSHAKE = ("UNAVAILABLE", "")


@pytest.fixture
def accounts(tmp_path):
    path = tmp_path / "accounts.toml"
    path.write_text('[accounts.landings]\nrole = "writer"\ncertificate_name = "landings.test"\n')
    return path


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path / "ours")


def said(address, verb="read", shape="unary_unary", **credentials):
    with open_channel(address, **credentials) as channel:
        return ask(channel, verb, shape)


@pytest.mark.parametrize("shape", SHAPES)
def test_without_accounts_the_caller_is_a_local_writer(shape):
    with probe(ServerAccess()) as address:
        assert said(address, "write", shape) == "local writes"


def test_there_is_no_caller_outside_a_call():
    with pytest.raises(RuntimeError, match="outside an RPC"):
        current_caller()


@pytest.mark.parametrize("shape", SHAPES)
def test_a_reader_may_call_only_what_is_marked_free_of_side_effects(accounts, shape):
    reader, writer = issue_token(accounts, "web", "reader"), issue_token(accounts, "ann", "writer")
    # One thread serves every call, so a caller left over from the last would show.
    with probe(ServerAccess(accounts_file=accounts), threads=1) as address:
        assert said(address, "read", shape, token=reader) == "web reads"
        for verb in ("write", "redo", "undescribed"):
            assert said(address, verb, shape, token=writer) == "ann writes"
            assert refusal(said, address, verb, shape, token=reader) == NOT_A_WRITER
        assert refusal(said, address, "read", shape) == ("UNAUTHENTICATED", "CREDENTIALS_MISSING")


def test_only_the_whole_token_is_accepted(accounts):
    token = issue_token(accounts, "web", "reader")
    digest = accounts.read_text().split('token_sha256 = "')[1][:64]
    with probe(ServerAccess(accounts_file=accounts)) as address:
        for wrong in (token[:-1], token + "x", token.upper(), digest):
            assert refusal(said, address, token=wrong) == BAD_TOKEN
        with open_channel(address) as channel:
            for header in ("", "Bearer", token, f"Basic {token}"):
                assert refusal(ask, channel, metadata=[("authorization", header)]) == BAD_TOKEN
            assert ask(channel, metadata=[("authorization", f"bearer {token}")]) == "web reads"


def test_changes_to_the_accounts_hold_at_once_and_a_broken_file_admits_nobody(accounts):
    old = issue_token(accounts, "web", "reader")
    with probe(ServerAccess(accounts_file=accounts)) as address:
        assert said(address, token=old) == "web reads"
        new = issue_token(accounts, "web", "writer", replace=True)
        assert refusal(said, address, token=old) == BAD_TOKEN
        good = accounts.read_text()
        accounts.write_text("[accounts")
        assert refusal(said, address, token=new) == ("UNAVAILABLE", "ACCOUNTS_UNREADABLE")
        accounts.unlink()
        assert refusal(said, address, token=new) == ("UNAVAILABLE", "ACCOUNTS_UNREADABLE")
        accounts.write_text(good)
        assert said(address, token=new) == "web writes"


@pytest.mark.parametrize(
    ("edit", "ending"),
    [
        (("writer", "reader"), ("UNAVAILABLE", "ACCOUNT_CHANGED")),
        (("token_sha256", "certificate_name"), BAD_TOKEN),
    ],
)
def test_an_open_stream_does_not_outlive_its_account(accounts, edit, ending):
    token, edited = issue_token(accounts, "ann", "writer"), threading.Event()

    def watch(*_):
        yield b"before"
        edited.wait(60)
        yield b"after"

    more = {"read_unary_stream": grpc.unary_stream_rpc_method_handler(watch)}
    with (
        probe(ServerAccess(accounts_file=accounts), **more) as address,
        open_channel(address, token=token) as channel,
    ):
        stream = channel.unary_stream("/probe.Probe/read_unary_stream")(b"")
        assert next(stream) == b"before"
        (draft := accounts.with_name("draft")).write_text(accounts.read_text().replace(*edit))
        draft.replace(accounts)
        edited.set()
        assert refusal(next, stream) == ending


def test_a_client_trusts_only_its_own_authority_and_the_right_host(authority, tmp_path):
    with probe(ServerAccess(*authority.issue("server", "127.0.0.1"))) as address:
        assert said(address, ca=authority.file) == "local writes"
        assert refusal(said, address) == NO_HANDSHAKE
        assert refusal(said, address, tls=True) == NO_HANDSHAKE
        assert refusal(said, address, ca=Authority(tmp_path / "other").file) == NO_HANDSHAKE
    with probe(ServerAccess(*authority.issue("elsewhere", "elsewhere.test"))) as address:
        assert refusal(said, address, ca=authority.file) == NO_HANDSHAKE


def test_a_certificate_names_its_account(authority, accounts, tmp_path):
    token = issue_token(accounts, "web", "reader")
    access = ServerAccess(*authority.issue("server", "127.0.0.1"), authority.file, accounts)
    known = {"ca": authority.file, **authority.client("landings.test")}
    unknown = {"ca": authority.file, **authority.client("nobody.test")}
    foreign = {"ca": authority.file, **Authority(tmp_path / "other").client("landings.test")}
    with probe(access) as address:
        assert said(address, "write", "unary_stream", **known) == "landings writes"
        assert refusal(said, address, **unknown) == ("UNAUTHENTICATED", "CERTIFICATE_UNKNOWN")
        assert refusal(said, address, **foreign) == NO_HANDSHAKE
        assert refusal(said, address, ca=authority.file, token=token) == NO_HANDSHAKE
        # A token, where one is sent, decides who calls.
        assert refusal(said, address, "write", token=token, **known) == NOT_A_WRITER
        assert refusal(said, address, token="wrong", **known) == BAD_TOKEN


def test_a_certificate_without_accounts_only_reads(authority):
    client = {"ca": authority.file, **authority.client("web.test")}
    with probe(ServerAccess(*authority.issue("server", "127.0.0.1"), authority.file)) as address:
        assert said(address, **client) == "web.test reads"
        assert refusal(said, address, "write", **client) == NOT_A_WRITER


def test_a_client_takes_its_credentials_from_the_environment(authority, accounts, monkeypatch):
    token_file = accounts.with_name("token")
    token_file.write_text(issue_token(accounts, "web", "reader") + "\n")
    monkeypatch.setenv("LITHODES_CA", str(authority.file))
    for name, path in authority.client("landings.test").items():
        monkeypatch.setenv(f"LITHODES_{name.upper()}", str(path))
    access = ServerAccess(*authority.issue("server", "127.0.0.1"), authority.file, accounts)
    with probe(access) as address:
        assert said(address) == "landings writes"
        monkeypatch.setenv("LITHODES_TOKEN_FILE", str(token_file))
        assert said(address) == "web reads"
        monkeypatch.setenv("LITHODES_TOKEN", issue_token(accounts, "ann", "writer"))
        assert said(address) == "ann writes"
        assert said(address, token=token_file.read_text()) == "web reads"
