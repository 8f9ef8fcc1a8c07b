"""New weights, as the lines that an author puts in stock.toml."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import tomlkit

Changes: TypeAlias = Mapping[str, Mapping[str, Any]]
"""For some composition series, the settings to replace."""


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {_toml(one)}' for key, one in value.items())} }}"
    return str(tomlkit.item(value).as_string())


def stock_toml(changes: Changes) -> str:
    return "\n".join(
        f"[compositions.{tomlkit.key(name).as_string()}]\n"
        + "".join(f"{key} = {_toml(value)}\n" for key, value in settings.items())
        for name, settings in changes.items()
    )
