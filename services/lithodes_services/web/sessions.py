"""Browsers that have signed in."""

import secrets
import time
from collections import defaultdict, deque
from typing import NamedTuple

SECONDS_SIGNED_IN = 7 * 24 * 3600
_BROWSERS_FOR_A_TOKEN = 200


class _Session(NamedTuple):
    token: str
    ends: float


class Sessions:
    """A cookie goes to every port of its host, so it holds a key to the token and not the token.

    The token is checked afresh for each page, and is kept only in memory. For one thread.
    """

    def __init__(self) -> None:
        self._by_key: dict[str, _Session] = {}
        self._keys: dict[str, deque[str]] = defaultdict(deque)

    def open(self, token: str) -> str:
        key, own = secrets.token_urlsafe(32), self._keys[token]
        self._by_key[key] = _Session(token, time.time() + SECONDS_SIGNED_IN)
        own.append(key)
        if len(own) > _BROWSERS_FOR_A_TOKEN:
            self.close(own.popleft())
        return key

    def token(self, key: str) -> str | None:
        found = self._by_key.get(key)
        return found.token if found and time.time() < found.ends else None

    def close(self, key: str) -> None:
        self._by_key.pop(key, None)
