"""The description of a table that is read by its columns, and has no class for its rows."""

from collections.abc import Mapping
from typing import NamedTuple


class InputTable(NamedTuple):
    about: str
    columns: Mapping[str, str]
    """What each means, with its unit, and when it may be left out."""


def every_column(tables: Mapping[str, InputTable]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(column for one in tables.values() for column in one.columns))
