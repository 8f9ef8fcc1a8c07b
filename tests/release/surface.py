"""The public surface, one promise a line. `make baseline` adds the new ones to surface.txt."""

import dataclasses
import inspect
import re
import typing
from importlib import import_module
from pathlib import Path

import pydantic
import typer

from lithodes.kinds.registry import STOCK, installed
from lithodes_services.cli import app
from lithodes_services.finding_codes import catalogue

SNAPSHOT = Path(__file__).with_name("surface.txt")
R_PACKAGE = Path(__file__).parents[2] / "clients/r"
# None stands for every name that the module exports.
PUBLIC = {
    "lithodes": None,
    "lithodes.kinds": None,
    "lithodes.kinds.catch_at_size": None,
    "lithodes.kinds.cpue": None,
    "lithodes.kinds.discards": None,
    "lithodes.maths": None,
    "lithodes.hooks": None,
    "lithodes.conformance": None,
    "lithodes_services.errors": ["ServiceError"],
    "lithodes_services.report": ["write_report"],
    "lithodes_services.rpc.client": ["Client"],
}


def _exported(module):
    return getattr(module, "__all__", None) or [
        name
        for name, value in vars(module).items()
        if name[0] != "_"
        and not inspect.ismodule(value)
        and (not callable(value) or getattr(value, "__module__", "") == module.__name__)
    ]


def _arguments(name, function):
    arguments = inspect.signature(function).parameters.values()
    required = [one.name for one in arguments if one.default is one.empty]
    yield f"{name} requires ({', '.join(required)})"
    for place, one in enumerate(arguments):
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {one.name} at {place}"
        yield f"{name} takes {one.name}"
        if isinstance(one.default, bool | int | float | str):
            yield f"{name} has {one.name}={one.default!r}"


def _fields(name, kind, within=()):
    """Results are followed by field, so that their classes are free to move."""
    for inner in typing.get_args(kind):
        yield from _fields(name, inner, within)
    if not inspect.isclass(kind) or kind in within:
        return
    if dataclasses.is_dataclass(kind):
        fields = {one.name: one.type for one in dataclasses.fields(kind)}
    elif issubclass(kind, pydantic.BaseModel):
        fields = {key: one.annotation for key, one in kind.model_fields.items()}
    else:
        return
    for key, inner in fields.items():
        if key[0] != "_":
            yield f"{name}.{key}"
            if key != "base":  # Listed once, as lithodes.Assessment.
                yield from _fields(f"{name}.{key}", inner, (*within, kind))


def _python(name, value):
    yield name
    if inspect.isfunction(value):
        yield from _arguments(name, value)
        yield from _fields(f"{name}()", inspect.signature(value).return_annotation)
    elif inspect.isclass(value):
        yield from _fields(name, value)
        for key, method in inspect.getmembers(value, inspect.isfunction):
            if key[0] != "_" and method.__module__.startswith("lithodes"):
                yield from _arguments(f"{name}.{key}", method)


def _command(name, command):
    yield name
    yield f"{name} requires ({', '.join(one.name for one in command.params if one.required)})"
    for one in command.params:
        yield from (f"{name} {flag}" for flag in (*one.opts, *one.secondary_opts))
    for key, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {key}", inner)


def _r_verbs():
    source = "".join(file.read_text(encoding="utf-8") for file in R_PACKAGE.glob("R/*.R"))
    for name in re.findall(r"export\((\w+)\)", (R_PACKAGE / "NAMESPACE").read_text()):
        (arguments,) = re.findall(rf"^{name} <- function\((.*?)\) ", source, re.M | re.S)
        yield f"R {name}"
        for place, one in enumerate(re.findall(r"(?:^|,)\s*([\w.]+)", arguments)):
            if one == "...":
                break
            yield f"R {name} takes {one} at {place}"


def promises():
    found = set(_command("$ lithodes", typer.main.get_command(app)))
    found.update(_r_verbs(), (f"finding {code}" for code in catalogue()))
    built_in = [one for one in installed().listing() if one.source.split()[0] == "lithodes"]
    for one in built_in:
        found.add(name := f"plugin {one.kind} {one.name}")
        if one.kind != STOCK:
            found.update(_fields(name, installed().method(one.kind, one.name)))
    for path, names in PUBLIC.items():
        module = import_module(path)
        for name in names or _exported(module):
            found.update(_python(f"{path}.{name}", getattr(module, name)))
    return found


if __name__ == "__main__":
    kept = promises() | set(SNAPSHOT.read_text().splitlines())
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(kept)))
