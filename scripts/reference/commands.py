"""The page of every command and flag."""

import inspect
from collections import Counter
from enum import Enum
from typing import Any

import typer

from lithodes.kinds.shapes import in_words, shapes
from lithodes_services import cli
from scripts.reference.markdown import blocks, table, text

# A flag that this many commands share, with the same words, is described once.
_COMMON = 6
_HEADINGS = ("Takes", "Default", "Meaning")
_INTRODUCTION = """
This page has every command of `lithodes`, with its arguments and flags. `lithodes COMMAND --help`
prints the same for one command, and `lithodes --version` prints the version.

A command exits with 0 if it succeeds, 2 for input that cannot be used, 3 for a fit that did not
converge, 4 for [a serious finding](findings.md) under `--strict`, and 1 for any other failure.
"""


def every_command() -> dict[str, Any]:
    group: Any = typer.main.get_command(cli.app)
    return {name: one for name, one in sorted(group.commands.items()) if not one.hidden}


def _is_flag(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "option")


def _argument(parameter: Any) -> str:
    return str(parameter.metavar or parameter.name.upper())


def _name(parameter: Any) -> str:
    if not _is_flag(parameter):
        return f"`{_argument(parameter)}`"
    return ", ".join(f"`{one}`" for one in (*parameter.opts, *parameter.secondary_opts))


def _takes(parameter: Any, hint: Any) -> str:
    if getattr(parameter, "is_flag", False):
        return ""
    is_several = parameter.multiple or parameter.nargs == -1
    forms = shapes(hint)[0].inner if is_several else shapes(hint)
    words = (
        f"`{parameter.metavar}`" if _is_flag(parameter) and parameter.metavar else in_words(forms)
    )
    return words + (", once or more" if is_several else "")


def _default(parameter: Any) -> str:
    default = parameter.default
    if parameter.required:
        return "needed"
    if default is True:
        return f"`{parameter.opts[0]}`"
    if default is None or default is False or default in ("", (), []):
        return ""
    return f"`{default.value if isinstance(default, Enum) else default}`"


def _line(command: Any, parameter: Any) -> tuple[str, ...]:
    meaning = text(parameter.help or "")
    if parameter.envvar:
        meaning += f" It can also be set by `{parameter.envvar}`."
    hint = inspect.signature(command.callback).parameters[parameter.name].annotation
    return _name(parameter), _takes(parameter, hint), _default(parameter), meaning


def _shown(command: Any) -> list[Any]:
    return sorted((one for one in command.params if not one.hidden), key=_is_flag)


def _usage(name: str, command: Any) -> str:
    words = ["lithodes", name]
    for one in (one for one in _shown(command) if not _is_flag(one)):
        word = _argument(one) + ("..." if one.nargs == -1 else "")
        words.append(word if one.required else f"[{word}]")
    return f"`{' '.join(words)}`"


def _paragraphs(command: Any) -> list[str]:
    return [text(" ".join(one.split())) for one in inspect.cleandoc(command.help).split("\n\n")]


def page() -> str:
    commands = every_command()
    flags = Counter(
        _line(own, one) for own in commands.values() for one in _shown(own) if _is_flag(one)
    )
    # Where one name has two meanings, only the commoner is shared.
    usual = {line[0]: line for line, count in reversed(flags.most_common()) if count >= _COMMON}
    common = sorted(usual.values())
    contents = [(f"[{name}](#{name})", _paragraphs(one)[0]) for name, one in commands.items()]
    parts = [
        "# Commands",
        _INTRODUCTION,
        table(("Command", "What it does"), contents),
        "## Shared flags",
        "Each command below says which of these it takes.",
        table(("Flag", *_HEADINGS), common),
    ]
    for name, command in commands.items():
        lines = [_line(command, one) for one in _shown(command)]
        own = [line for line in lines if line not in common]
        shared = ", ".join(line[0] for line in lines if line in common)
        parts += [
            f"## {name}",
            _usage(name, command),
            *_paragraphs(command),
            table(("Argument or flag", *_HEADINGS), own) if own else "",
            f"Its [shared flags](#shared-flags) are {shared}." if shared else "",
        ]
    return blocks(*parts)
