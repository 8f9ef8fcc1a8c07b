"""Network addresses, which of them stay on this machine, and the names of what is stored."""

import ipaddress
import re
from typing import NamedTuple

from lithodes.errors import InputError

_ADDRESS = re.compile(r"(\[[0-9A-Fa-f:.]+\]|[A-Za-z0-9_.-]+):([0-9]{1,5})")


class Address(NamedTuple):
    host: str
    """A name or a number. An IPv6 number keeps its brackets."""
    port: int

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        # No name is looked up: what it points to could change after the check.
        try:
            return ipaddress.ip_address(self.host.strip("[]")).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"


def parse_address(text: str, field: str) -> Address:
    found = _ADDRESS.fullmatch(text)
    if not found or int(found[2]) > 65535:
        raise InputError(f"should be HOST:PORT, not {text!r}", field=field)
    return Address(found[1], int(found[2]))


def is_stored(stock: object) -> bool:
    """Whether it is written as a name on a service."""
    return isinstance(stock, str) and bool(re.fullmatch(r"stocks/[a-z0-9@-]+|runs/[0-9]+", stock))
