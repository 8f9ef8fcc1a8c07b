"""Reads the text of a `stock.toml` or `season.toml`."""

import re
from typing import Any, Literal

from pydantic import Field

from lithodes.errors import InputError, Place
from lithodes.kinds.settings import Settings
from lithodes.spelling import UNKNOWN_NAME, nearest

SETTINGS_FILE = "stock.toml"
FORMAT = 1
_MAX_DEPTH = 30
_TOO_DEEP = f"tables are nested too deeply; the limit is {_MAX_DEPTH} levels"
BACKSLASHES = (
    "in double quotes a backslash starts an escape, so write a path with forward slashes, as "
    '"C:/Users/me/stock", or in single quotes'
)
# The time and memory that tomllib takes grow with the square of a dotted key's length.
_KEY = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(
    rf"(?:^|[{{,])[ \t\[]*+(?:{_KEY}[ \t]*+\.[ \t]*+){{{_MAX_DEPTH}}}", re.MULTILINE
)


class FileKeys(Settings):
    """The keys at the top of a `stock.toml` that are read before those of its model."""

    format: Literal[1]
    """The version of the file's format. Begin the file with `format = 1`."""
    type: str | None = None
    """The type of assessment model, which decides what the rest of the file may say. It is needed
    unless there is a `base`."""
    base: str | None = None
    """Makes this a scenario of another stock: a bundled stock's name, or the path from this folder
    to a stock folder or GMACS folder. The file then says only what differs."""
    remove: tuple[str, ...] = ()
    """Settings of the base to leave out, by their dotted paths, as in `["indices.fish_tickets"]`.
    A series takes its rows with it."""
    columns: dict[str, dict[str, str]] = Field(default_factory=dict)
    """For each table, your own names for our columns, as in `columns.catch.observed = "tonnes"`."""


def _require_shallow(node: object, place: Place, trail: tuple[str, ...] = ()) -> None:
    if len(trail) > _MAX_DEPTH:
        raise InputError(_TOO_DEEP, place, trail[0])
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            _require_shallow(child, place, (*trail, str(key)))


def parse_settings(text: str, place: Place) -> dict[str, Any]:
    import tomllib

    if long_key := _LONG_KEY.search(text):
        raise InputError(_TOO_DEEP, Place(place.file, text.count("\n", 0, long_key.start()) + 1))
    try:
        settings = tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP, place) from None
    except ValueError as failure:
        if not isinstance(failure, tomllib.TOMLDecodeError):
            raise InputError("a number has thousands of digits", place) from None
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(failure))
        line = int(found[2]) if found else None
        problem = found[1] if found else str(failure)
        if line and "\\" in text.split("\n")[line - 1]:
            problem += f"; {BACKSLASHES}"
        raise InputError(problem, Place(place.file, line)) from None
    _require_shallow(settings, place)
    version = settings.pop("format", None)
    if version != FORMAT:
        if isinstance(version, int) and version > FORMAT:
            raise InputError(f"format {version} needs a newer Lithodes", place, "format")
        if version is None and (typed := nearest("format", settings, alike=0.8)):
            raise InputError(f"{UNKNOWN_NAME}; did you mean format?", place, typed)
        raise InputError(f"begin the file with format = {FORMAT}", place, "format")
    return settings
