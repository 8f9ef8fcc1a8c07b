"""A webhook and a mail server on loopback, which keep what they are sent."""

import asyncio
import base64
import email
import email.policy
import hmac
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from aiosmtpd.smtp import SMTP

KEY = b"twenty-four bytes of key"
SECRET = "whsec_" + base64.b64encode(KEY).decode()


@contextmanager
def webhook(tls=None):
    """Its `answer` gives the status for a notice. `tried` has all that were rightly signed."""
    hook = SimpleNamespace(answer=lambda notice: 204, tried=[], taken=[], paths=[])

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body, heads = self.rfile.read(int(self.headers["content-length"])), self.headers
            signed = f"{heads['webhook-id']}.{heads['webhook-timestamp']}.".encode() + body
            due = "v1," + base64.b64encode(hmac.digest(KEY, signed, "sha256")).decode()
            hook.paths.append(self.path)
            status = 401
            if heads["webhook-signature"] == due:
                notice = json.loads(body)
                assert notice["id"] == heads["webhook-id"]
                status = hook.answer(notice)
                hook.tried.append(notice)
                hook.taken += [notice] * (status < 300)
            self.send_response(status)
            self.send_header("location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        hook.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}/hook?key=k3y"
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield hook
        finally:
            server.shutdown()


@contextmanager
def mail_server(tls=None, **options):
    """It takes no mail for the addresses in its `unknown`. `tls` holds from the first byte."""
    mail, loop = SimpleNamespace(taken=[], unknown=set()), asyncio.new_event_loop()

    class Handler:
        async def handle_RCPT(self, server, session, envelope, address, options):
            if address in mail.unknown:
                return "550 No such user"
            envelope.rcpt_tos.append(address)
            return "250 OK"

        async def handle_DATA(self, server, session, envelope):
            message = email.message_from_bytes(envelope.content, policy=email.policy.default)
            assert envelope.rcpt_tos == [message["To"]]
            mail.taken.append(message)
            return "250 OK"

    def protocol():
        return SMTP(Handler(), hostname="localhost", loop=loop, **options)

    server = loop.run_until_complete(loop.create_server(protocol, "127.0.0.1", 0, ssl=tls))
    mail.address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
    (thread := threading.Thread(target=loop.run_forever)).start()
    try:
        yield mail
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        server.close()
        loop.run_until_complete(asyncio.sleep(0.05))
        loop.close()
