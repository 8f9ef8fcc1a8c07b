"""Asks a served page for things, as a script would."""

import http.client
import json
from contextlib import closing, contextmanager
from types import SimpleNamespace
from urllib.parse import urlsplit

from tests.support.processes import serving


@contextmanager
def serving_page(store, *options):
    """Yields the process, gRPC's address and the page's URL."""
    with serving(store, "--web", "127.0.0.1:0", *options) as (process, address):
        yield process, address, process.stdout.readline().removeprefix("The page is at ").strip()


def fetch(url, path, token=None, method="GET", body=None, tls=None, **headers):
    """The reply, with no redirect followed."""
    where, headers = urlsplit(url).netloc, {k.replace("_", "-"): v for k, v in headers.items()}
    if token:
        headers["Authorization"] = f"Bearer {token}"
    if body:
        headers["Content-Type"] = "application/x-www-form-urlencoded"
    kind = http.client.HTTPSConnection if tls else http.client.HTTPConnection
    with closing(kind(where, timeout=200, **{"context": tls} if tls else {})) as connection:
        connection.request(method, path, body, headers)
        reply = connection.getresponse()
        content = reply.read()
    text = content.decode(errors="replace")
    return SimpleNamespace(status=reply.status, headers=reply.headers, content=content, text=text)


def fetch_json(url, path, token=None, **options):
    reply = fetch(url, path, token, **options)
    assert (reply.status, reply.headers["Content-Type"]) == (200, "application/json"), reply.text
    return json.loads(reply.text)


def fetch_report(url, path, token=None):
    while (reply := fetch(url, path, token)).status == 202:
        pass
    return reply
