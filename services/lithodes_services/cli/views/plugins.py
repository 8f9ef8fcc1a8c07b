"""The installed plugins: in a list, or one by one with their options."""

import shutil
import textwrap
from typing import Any

from lithodes_services.cli.output import print_table

_WIDEST = 100
_PARAMETERS = (
    "Where an option takes a parameter, a plain number fixes it, and a table such as "
    "{ start = 1, bounds = [0, 2] } estimates it."
)


def show_plugins(found: dict[str, Any]) -> None:
    rows = []
    for one in found["plugins"]:
        if one["example"]:
            _show_in_full(one)
        else:
            rows.append((one["kind"], one["name"], one["source"], one["summary"]))
    if rows:
        print_table(("Kind", "Name", "From", "What it is"), rows)
        print("`lithodes plugins NAME` shows the options of one.")
    for problem in found["problems"]:
        print(f"Warning: {problem}")


def _say(text: str, indent: int = 0) -> None:
    width, margin = min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST), " " * indent
    lines = textwrap.wrap(text.replace("`", ""), max(width - indent, 20), break_on_hyphens=False)
    print("".join(f"{margin}{line}\n" for line in lines), end="")


def _show_in_full(plugin: dict[str, Any]) -> None:
    print(f"{plugin['name']} ({plugin['kind']}, from {plugin['source']})\n")
    for paragraph in plugin["meaning"].split("\n\n"):
        _say(paragraph)
        print()
    print(f"    {plugin['example']}\n")
    for option in plugin["options"]:
        default = f"; default {option['default']}" if option["default"] else "; optional"
        _say(f"{option['name']}: {option['takes']}{'; needed' if option['required'] else default}")
        _say(option["meaning"], indent=4)
    if any("or parameter" in option["takes"] for option in plugin["options"]):
        print()
        _say(_PARAMETERS)
    if plugin["options"]:
        print()
