"""What is refused before anything listens or connects. No test here opens a socket."""

from unittest.mock import Mock

import grpc
import pytest
from tests.support.access import Authority

from lithodes.errors import InputError
from lithodes_services.access.accounts import Accounts, issue_token
from lithodes_services.access.channel import open_channel
from lithodes_services.access.server import ServerAccess
from lithodes_services.addresses import parse_address
from lithodes_services.observability import metrics

LOOPBACK = ["127.0.0.1:1", "127.8.9.1:1", "[::1]:1", "localhost:1"]
BEYOND = ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "localhost.example:1", "127.0.0.1.example:1", "0:1"]
DIGEST = "ab" * 32


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    authority = Authority(folder)
    certificate, key = authority.issue("server", "localhost")
    issue_token(folder / "accounts.toml", "ann", "writer")
    return {
        "tls": {"tls_cert": certificate, "tls_key": key},
        "ca": {"client_ca": authority.file},
        "accounts": {"accounts_file": folder / "accounts.toml"},
        "anyway": {"allow_insecure": True},
        "other_key": authority.issue("other")[1],
    }


def access(files, *choices):
    return ServerAccess(**{key: value for one in choices for key, value in files[one].items()})


@pytest.mark.parametrize("address", LOOPBACK + BEYOND)
def test_what_counts_as_loopback(address):
    assert parse_address(address, "").is_loopback == (address in LOOPBACK)


@pytest.mark.parametrize(
    "address", ["", "50051", ":1", "localhost", "localhost:65536", "::1:1", "unix:/run/x", "a/b:1"]
)
def test_an_address_is_a_host_and_a_port(address):
    with pytest.raises(InputError, match="should be HOST:PORT"):
        parse_address(address, "--listen")


@pytest.mark.parametrize("address", BEYOND)
@pytest.mark.parametrize(
    ("choices", "lacks"), [((), "TLS.*tokens"), (("tls",), "tokens"), (("accounts",), "TLS")]
)
def test_beyond_loopback_needs_both_tls_and_callers(files, address, choices, lacks):
    server = Mock()
    with pytest.raises(InputError, match=f"needs {lacks}.*--allow-insecure"):
        access(files, *choices).bind(server, address)
    assert server.mock_calls == []


@pytest.mark.parametrize(
    ("choices", "port"),
    [
        (("tls", "accounts"), "add_secure_port"),
        (("tls", "ca"), "add_secure_port"),
        (("tls", "anyway"), "add_secure_port"),
        (("anyway",), "add_insecure_port"),
    ],
)
def test_beyond_loopback_is_allowed_with_both_or_when_the_operator_says_so(
    files, choices, port, caplog
):
    server = Mock()
    access(files, *choices).bind(server, "0.0.0.0:1")
    assert [call[0] for call in server.mock_calls] == [port]
    assert ("insecure_listener" in caplog.messages) == ("anyway" in choices)


def test_metrics_stay_on_loopback_unless_made_public(monkeypatch):
    monkeypatch.setattr(metrics, "start_http_server", start := Mock(return_value=(Mock(), None)))
    with pytest.raises(InputError, match="--public-metrics"):
        metrics.serve("0.0.0.0:1")
    start.assert_not_called()
    metrics.serve("0.0.0.0:1", public=True)
    start.assert_called_once_with(1, "0.0.0.0")


def test_a_faulty_certificate_or_key_is_named(files, tmp_path):
    certificate, key = files["tls"].values()
    for arguments, problem in [
        ((certificate,), "give both"),
        ((key, key), "--tls-cert: holds no certificate"),
        ((certificate, tmp_path / "lost.key"), "lost.key, --tls-key: cannot be read"),
        ((certificate, files["other_key"]), "is not the private key of"),
        ((None, None, certificate), "--client-ca: needs --tls-cert"),
        ((certificate, key, key), "--client-ca: holds no certificate"),
    ]:
        with pytest.raises(InputError, match=problem):
            ServerAccess(*arguments)


@pytest.fixture
def dialled(monkeypatch):
    """Stands in for gRPC's channels."""
    stand_in = Mock()
    for name in ("secure_channel", "insecure_channel"):
        monkeypatch.setattr(grpc, name, getattr(stand_in, name))
    return stand_in


@pytest.mark.parametrize("address", BEYOND)
def test_a_token_leaves_the_machine_only_under_tls(dialled, monkeypatch, address):
    open_channel(address, token="word")
    monkeypatch.setenv("LITHODES_TLS", "false")
    with pytest.raises(InputError, match="never sent"):
        open_channel(address, token="word")
    open_channel(address, token="")
    assert [call[0] for call in dialled.mock_calls] == ["secure_channel", "insecure_channel"]


def test_a_call_to_loopback_never_goes_by_a_proxy(dialled):
    open_channel("localhost:1", token="word", options=[("grpc.enable_http_proxy", 1)])
    assert dialled.insecure_channel.call_args.args[1] == [("grpc.enable_http_proxy", 0)]


def test_a_mangled_token_is_refused_without_being_quoted(dialled):
    with pytest.raises(InputError, match="one word") as caught:
        open_channel("localhost:1", token="first\nsecond")
    assert "second" not in str(caught.value)


def test_the_accounts_file_keeps_its_comments_and_mode_and_holds_no_token(tmp_path):
    path = tmp_path / "accounts.toml"
    path.write_text("# Ask the duty officer.\n")
    path.chmod(0o600)
    tokens = {name: issue_token(path, name, "reader") for name in ("web", "a.b@agency.test")}
    assert path.read_text().startswith("# Ask the duty officer.")
    assert path.stat().st_mode & 0o777 == 0o600
    assert list(tmp_path.iterdir()) == [path]
    for name, token in tokens.items():
        assert token not in path.read_text()
        assert Accounts.read(path).with_token(token).name == name
    before = path.read_text()
    for name, problem in {"web": "--replace", "two words": "letters", "local": "kept"}.items():
        with pytest.raises(InputError, match=problem):
            issue_token(path, name, "writer")
    assert path.read_text() == before


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("[accounts\n", "not TOML.*line 1"),
        ("accounts.a = {role = 'owner', certificate_name = 'a'}", "accounts.a.role"),
        ("accounts.a = {role = 'reader'}", "needs token_sha256 or certificate_name"),
        ("accounts.a = {role = 'reader', token = 'hunter2'}", "accounts.a.token"),
        ("accounts.a = {role = 'reader', token_sha256 = 'hunter2'}", "accounts.a.token_sha256"),
        (
            "".join(
                f"accounts.{a} = {{role = 'reader', token_sha256 = '{DIGEST}'}}\n" for a in "ab"
            ),
            "accounts.b: has the same token or certificate as a",
        ),
    ],
)
def test_a_faulty_accounts_file_is_refused_by_field(tmp_path, text, problem):
    (path := tmp_path / "accounts.toml").write_text(text)
    with pytest.raises(InputError, match=f"accounts.toml.*{problem}") as caught:
        ServerAccess(accounts_file=path)
    assert "hunter2" not in str(caught.value)
