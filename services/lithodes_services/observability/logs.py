"""The service's log: one JSON object to a line, with secrets taken out."""

import json
import logging
import math
import re
import sys
from collections.abc import Mapping
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import TextIO

_HIDDEN = "[hidden]"
_LONGEST_TEXT = 8000
_SECRET_NAME = re.compile("token|secret|password|passphrase|authorization|private_key", re.I)
_SECRET_TEXT = re.compile(
    r"lith_[\w-]{20,}|(?i:bearer)\s+\S+"
    r"|-----BEGIN [A-Z ]*PRIVATE KEY-----.*?(?:-----END [A-Z ]*PRIVATE KEY-----|\Z)",
    re.DOTALL,
)

_log = logging.getLogger("lithodes")
_log.addHandler(logging.NullHandler())
_call: ContextVar[Mapping[str, object]] = ContextVar("call")


def configure(level: str = "info", stream: TextIO | None = None) -> None:
    """Send this process's logging, and that of its libraries, to standard error as JSON."""
    handler = logging.StreamHandler(stream or sys.stderr)
    handler.setFormatter(_JsonLines())
    # Libraries are held to warnings: their debugging output can quote what callers send.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    for name in ("lithodes", "lithodes_services", "lithodes_storage"):
        logging.getLogger(name).setLevel(level.upper())


def event(name: str, /, *, level: int | str = logging.INFO, **fields: object) -> None:
    """Record that something happened. `exc_info=True` adds the exception being handled."""
    number = logging.getLevelNamesMapping()[level.upper()] if isinstance(level, str) else level
    _log.log(number, name, exc_info=bool(fields.pop("exc_info", False)), extra={"fields": fields})


def describe_call(**fields: object) -> None:
    """Add fields to everything that is logged during the RPC in hand."""
    _call.set({**call_fields(), **fields})


def call_fields() -> Mapping[str, object]:
    return _call.get({})


def _safe(value: object, name: str = "") -> object:
    if _SECRET_NAME.search(name):
        return _HIDDEN
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, bytes):
        return f"[{len(value)} bytes]"
    if isinstance(value, Mapping):
        return {_safe(str(key)): _safe(item, str(key)) for key, item in value.items()}
    if isinstance(value, list | tuple):
        # gRPC's metadata are pairs of a name and a value.
        named = len(value) == 2 and isinstance(value[0], str)
        return [_safe(value[0]), _safe(value[1], value[0])] if named else list(map(_safe, value))
    text = _SECRET_TEXT.sub(_HIDDEN, str(value))
    half = _LONGEST_TEXT // 2
    return text if len(text) <= _LONGEST_TEXT else f"{text[:half]} ... {text[-half:]}"


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
        }
        fields = getattr(record, "fields", None)
        if fields is None:
            line["event"] = "message"
            fields = {"logger": record.name, "message": record.getMessage()}
        else:
            line["event"] = record.msg
        for name, value in {**call_fields(), **fields}.items():
            line.setdefault(name, value)
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(_safe(line))
