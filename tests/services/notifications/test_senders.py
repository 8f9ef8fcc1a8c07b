"""The file of destinations, and one try at each, against receivers on loopback."""

import json
import ssl

import pytest
import trustme
from aiosmtpd.smtp import AuthResult
from tests.support.processes import lithodes
from tests.support.receivers import SECRET, mail_server, webhook

from lithodes import InputError
from lithodes_services.notifications.notice import Notice
from lithodes_services.notifications.senders import NotDelivered, send, signature
from lithodes_services.notifications.settings import read_notifications

NOTICE = Notice(type="trial", subject="Crab", text="Words")
HOOK = f'[destinations.a]\nurl = "https://example.invalid/k3y"\nsecret = "{SECRET}"\n'
MAIL = '[destinations.b]\nemail = "ann@example.org"\n[smtp]\nsender = "crab@example.org"\n'


@pytest.fixture
def read(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "notify.toml").write_text(text, encoding=encoding)
        return read_notifications(tmp_path / "notify.toml")

    return written


@pytest.fixture
def tls(tmp_path):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return context


def calling(hook):
    return HOOK.replace("https://example.invalid/k3y", hook.url)


def test_the_signature_is_that_of_the_standards_own_example():
    secret, body = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", b'{"test": 2432232314}'
    found = signature(secret, "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, body)
    assert found == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "nobody would be told"),
        ("[destinations", "is not TOML"),
        (HOOK.replace("https", "http"), "destinations.a.url: needs https"),
        (HOOK.replace("https://", "file:///"), "should be like https://HOST/PATH"),
        (HOOK.replace("//", "//ann:k3y@"), "no spaces or password"),
        (HOOK.replace(SECRET, "k3y"), "16 bytes or more"),
        (HOOK.replace(SECRET, "whsec_k3y!"), "base64"),
        (HOOK.replace(f'"{SECRET}"', '["k3y"]'), "text in quotes"),
        (HOOK.replace("[destinations.a]", "[[destinations]]"), "destinations: should be"),
        (HOOK.partition("secret")[0], "needs a secret"),
        (HOOK + "shares = [50, 90]", "half of the TAC is 0.5"),
        (HOOK + 'events = ["advice"]', "'advice_changed'"),
        (HOOK + 'stock = "east"', "stock: this name is not known"),
        (MAIL.partition("[smtp]")[0], "needs an [smtp] table"),
        (MAIL + 'server = "mail"', "notify.toml, smtp.server: should be HOST:PORT"),
        (MAIL.replace("ann@", "ann, bo@") + 'server = "m:25"', "should be one address"),
        (MAIL + 'server = "m:25"\nsecurity = "none"\nuser = "a"\npassword = "k3y"', "in clear"),
        ('ca = "lost.pem"\n' + HOOK, "lost.pem, ca: cannot be read"),
    ],
)
def test_a_fault_in_the_file_is_named_and_no_secret_is_quoted(read, text, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert words in str(caught.value)
    assert "k3y" not in caught.value.problem


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_file_reads_alike_however_it_was_saved(read, encoding):
    assert read(f"# Zoë's\n{HOOK}".replace("\n", "\r\n"), encoding) == read(HOOK)


def test_a_webhook_must_be_trusted_and_cannot_redirect(read, tls):
    with webhook(tls) as hook:
        with pytest.raises(NotDelivered, match="CERTIFICATE_VERIFY_FAILED"):
            send(read(calling(hook)), "a", "", NOTICE)
        settings = read('ca = "ca.pem"\n' + calling(hook))
        send(settings, "a", "", NOTICE)
        hook.answer = lambda _: 307
        with pytest.raises(NotDelivered, match="answered 307"):
            send(settings, "a", "", NOTICE)
    assert [Notice(**one) for one in hook.taken] == [NOTICE]
    assert hook.paths == ["/hook?key=k3y"] * 2


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_mail_goes_over_tls_with_a_password(read, tls, security):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=tuple(given) == (b"crab", b"right"), handled=False)

    how = {"tls": tls, "auth_require_tls": False} if security == "tls" else {"tls_context": tls}
    with mail_server(authenticator=check, **how) as mail:
        text = f'ca = "ca.pem"\n{MAIL}server = "{mail.address}"\nsecurity = "{security}"\n'
        with pytest.raises(NotDelivered, match="answered 535"):
            send(read(text + 'user = "crab"\npassword = "no"'), "b", "ann@example.org", NOTICE)
        send(read(text + 'user = "crab"\npassword = "right"'), "b", "ann@example.org", NOTICE)
    assert [one["Message-ID"] for one in mail.taken] == [f"<{NOTICE.id}@example.org>"]


def test_mail_is_not_sent_in_clear_when_the_server_offers_no_tls(read):
    with mail_server() as mail:
        settings = read(f'{MAIL}server = "{mail.address}"\nsecurity = "starttls"')
        with pytest.raises(NotDelivered, match="STARTTLS"):
            send(settings, "b", "ann@example.org", NOTICE)
    assert not mail.taken


def test_a_title_stays_text_in_a_mail(read):
    title = "Île\r\nBcc: bo@example.org =?utf-8?q?=0Ax?=\n.\n<b>"
    with mail_server() as mail:
        notice = Notice(type="trial", subject=title, text=title)
        send(read(f'{MAIL}server = "{mail.address}"'), "b", "ann@example.org", notice)
    (message,) = mail.taken
    assert message["Subject"] == "Île Bcc: bo@example.org = ?utf-8?q?=0Ax?= . <b>"
    assert (message["Bcc"], message.get_content_type()) == (None, "text/plain")
    assert message.get_content().splitlines()[:4] == title.splitlines()


@pytest.mark.slow
def test_the_command_tries_each_recipient(read, tmp_path):
    with webhook() as hook, mail_server() as mail:
        mail.unknown.add("ann@example.org")
        read(f'{calling(hook)}{MAIL}server = "{mail.address}"')
        finished = lithodes("try-notify", tmp_path / "notify.toml", "--json")
    printed = json.loads(finished.stdout)
    assert (finished.returncode, [one["id"] for one in hook.taken]) == (1, [printed["id"]])
    problems = [one["problem"] for one in printed["deliveries"]]
    assert problems == [None, "the mail server answered 550 No such user"]
