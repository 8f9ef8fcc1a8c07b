"""The soak's webhook on loopback, and the notices that it is due."""

import base64
import hmac
import json
import math
import secrets
import threading
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from pathlib import Path
from typing import Any

from soak_tickets import Checks

from lithodes_services.rpc.v1.schedules_pb2 import Firing

SHARES = [0.0005 * 2**doubled for doubled in range(11)]
_REFUSES_ONE_IN = 7
_SAME_LIMIT = 1e-4
_SECONDS_FOR_THE_REST, _SECONDS_FOR_STRAYS = 120, 2


def _has_moved(old: Firing, new: Firing) -> bool:
    pairs = (
        (getattr(old.advice, name), getattr(new.advice, name)) for name in ("ofl", "abc", "tac")
    )
    return not all(math.isclose(*pair, rel_tol=_SAME_LIMIT) for pair in pairs)


class Receiver:
    """It refuses some tries, so that kills find notices waiting."""

    def __init__(self) -> None:
        self.key = secrets.token_bytes(24)
        self._taken: dict[str, dict[str, Any]] = {}
        self._tries = self._unsigned = 0

    def answer(self, headers: Any, body: bytes) -> int:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        due = "v1," + base64.b64encode(hmac.digest(self.key, signed, "sha256")).decode()
        if headers["webhook-signature"] != due:
            self._unsigned += 1
            return 401
        self._tries += 1
        if not self._tries % _REFUSES_ONE_IN:
            return 503
        self._taken[headers["webhook-id"]] = json.loads(body)
        return 204

    def _told(self, kind: str) -> Counter[object]:
        """Once for each id, since a kill may have one notice sent twice."""
        each = (one["data"] for one in list(self._taken.values()) if one["type"] == kind)
        return Counter(one["firing"]["name"] if "firing" in one else one["share"] for one in each)

    def checks(self, advised: Sequence[Firing], failed: Sequence[Firing], share: float) -> Checks:
        news = [*advised[:1], *(new for old, new in pairwise(advised) if _has_moved(old, new))]
        due: dict[str, list[object]] = {
            "advice_changed": [one.name for one in news],
            "firing_failed": [one.name for one in failed],
            "tac_share_passed": [one for one in SHARES if one <= share],
        }
        deadline = time.monotonic() + _SECONDS_FOR_THE_REST
        while len(self._taken) < sum(map(len, due.values())) and time.monotonic() < deadline:
            time.sleep(0.2)
        time.sleep(_SECONDS_FOR_STRAYS)
        for kind, each in due.items():
            claim = f"{len(each)} {kind} notices each came under one id, and no other came"
            yield claim, self._told(kind) == Counter(each)
        yield f"{self._tries} tries were all signed", not self._unsigned


@contextmanager
def receiving(settings: Path) -> Iterator[Receiver]:
    """Writes the settings for `serve --notify`."""
    receiver = Receiver()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            # The sender may be killed at any point.
            with suppress(ConnectionError):
                size = int(self.headers.get("content-length", 0))
                if size and len(body := self.rfile.read(size)) == size:
                    self.send_response(receiver.answer(self.headers, body))
                    self.end_headers()

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        settings.touch(mode=0o600)
        settings.write_text(
            f'[destinations.soak]\nurl = "http://127.0.0.1:{server.server_port}/"\n'
            f'secret = "whsec_{base64.b64encode(receiver.key).decode()}"\nshares = {SHARES}\n'
        )
        threading.Thread(target=server.serve_forever).start()
        try:
            yield receiver
        finally:
            server.shutdown()
