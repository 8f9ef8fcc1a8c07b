"""One try at handing a notice to a webhook or a mail server."""

import base64
import hmac
import http.client
import smtplib
import socket
import ssl
import time
from contextlib import closing, suppress
from email import policy
from email.message import EmailMessage
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from lithodes_services.notifications.notice import Notice
from lithodes_services.notifications.settings import MailServer, Notifications, signing_key

_SECONDS_FOR_AN_ANSWER = 15
_LONGEST_PROBLEM = 200


class NotDelivered(Exception):
    def __init__(self, problem: str, *, was_answered: bool) -> None:
        super().__init__(" ".join(problem.split())[:_LONGEST_PROBLEM])
        self.was_answered = was_answered
        """The receiver is there, so it may take other notices."""


def send(settings: Notifications, destination: str, recipient: str, notice: Notice) -> None:
    to = settings.destinations[destination]
    try:
        if to.url and to.secret:
            _post(to.url.get_secret_value(), to.secret.get_secret_value(), settings.ca, notice)
        else:
            assert settings.smtp is not None
            _mail(settings.smtp, settings.ca, recipient, notice)
    except smtplib.SMTPRecipientsRefused as failure:
        raise _refusal(*failure.recipients[recipient], is_of_notice=True) from None
    except smtplib.SMTPResponseException as failure:
        is_of_notice = isinstance(failure, smtplib.SMTPDataError)
        raise _refusal(failure.smtp_code, failure.smtp_error, is_of_notice) from None
    except (OSError, UnicodeError, http.client.HTTPException) as failure:
        raise NotDelivered(f"{type(failure).__name__}: {failure}", was_answered=False) from None


def _refusal(code: int, words: bytes | str, is_of_notice: bool) -> NotDelivered:
    said = words.decode(errors="replace") if isinstance(words, bytes) else words
    return NotDelivered(f"the mail server answered {code} {said}", was_answered=is_of_notice)


@cache
def _trusting(ca: Path | None) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if ca:
        context.load_verify_locations(ca)
    return context


def signature(secret: str, notice_id: str, seconds: int, body: bytes) -> str:
    """As Standard Webhooks has it, so that a receiver can use one of its libraries."""
    signed = f"{notice_id}.{seconds}.".encode() + body
    return "v1," + base64.b64encode(hmac.digest(signing_key(secret), signed, "sha256")).decode()


def _post(url: str, secret: str, ca: Path | None, notice: Notice) -> None:
    """No redirect is followed and no proxy is used: only the operator says where notices go."""
    parts, body, now = urlsplit(url), notice.as_json().encode(), int(time.time())
    headers = {
        "content-type": "application/json",
        "user-agent": "lithodes",
        "webhook-id": notice.id,
        "webhook-timestamp": str(now),
        "webhook-signature": signature(secret, notice.id, now, body),
    }
    connection = (
        http.client.HTTPSConnection(
            parts.netloc, timeout=_SECONDS_FOR_AN_ANSWER, context=_trusting(ca)
        )
        if parts.scheme == "https"
        else http.client.HTTPConnection(parts.netloc, timeout=_SECONDS_FOR_AN_ANSWER)
    )
    with closing(connection):
        path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        connection.request("POST", path, body, headers)
        with connection.getresponse() as answer:
            if not 200 <= answer.status < 300:
                raise NotDelivered(f"the webhook answered {answer.status}", was_answered=True)


def _message(sender: str, recipient: str, notice: Notice) -> bytes:
    message = EmailMessage(policy.SMTP)
    message["From"], message["To"], message["Date"] = sender, recipient, notice.time
    # A title may have line breaks, or what a mail reader would decode into them.
    message["Subject"] = " ".join(notice.subject.replace("=?", "= ?").split())
    message["Message-ID"] = f"<{notice.id}@{sender.partition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(f"{notice.text}\n\nLithodes {notice.id}\n", cte="quoted-printable")
    return message.as_bytes()


def _mail(smtp: MailServer, ca: Path | None, recipient: str, notice: Notice) -> None:
    where = (smtp.address.host.strip("[]"), smtp.address.port, socket.gethostname())
    connection = (
        smtplib.SMTP_SSL(*where, timeout=_SECONDS_FOR_AN_ANSWER, context=_trusting(ca))
        if smtp.protection == "tls"
        else smtplib.SMTP(*where, timeout=_SECONDS_FOR_AN_ANSWER)
    )
    with closing(connection):
        if smtp.protection == "starttls":
            connection.starttls(context=_trusting(ca))
        if smtp.user and smtp.password:
            connection.login(smtp.user, smtp.password.get_secret_value())
        connection.sendmail(smtp.sender, [recipient], _message(smtp.sender, recipient, notice))
        # The message has been taken, so a poor goodbye must not have it sent again.
        with suppress(OSError):
            connection.quit()
