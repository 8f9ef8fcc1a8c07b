"""Describes a plugin's type to someone who wants to use it: its meaning, options and TOML."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import Enum
from typing import Any, get_args

from pydantic import BaseModel

from lithodes.errors import InputError
from lithodes.kinds.docstrings import example_in, meaning_of, paragraphs_of
from lithodes.kinds.model import AssessmentModel
from lithodes.kinds.parameters import Parameter
from lithodes.kinds.registry import STOCK, Option, PluginInfo, Registry
from lithodes.kinds.settings import Method
from lithodes.kinds.shapes import Shape, in_words, is_kind, sections_in, shapes, shapes_of
from lithodes.spelling import did_you_mean

_CHOICE = "..."
"""Stands for the chosen type in the example of a kind."""


def look_up(registry: Registry, name: str = "") -> list[PluginInfo]:
    """Each type or stock of this name in full, and the list of a kind of this name; or all."""
    every = registry.listing()
    if not name:
        return every
    found = [_in_full(registry, one) for one in every if one.name == name]
    found += [one for one in every if one.kind == name != one.name]
    if not found:
        known = [word for one in every for word in (one.name, one.kind)]
        hint = did_you_mean(name, known) or "; `lithodes plugins` lists them all"
        problem = f"no type, stock or kind is named {name!r:.60}{hint}"
        raise InputError("\n".join([problem, *registry.problems]), field="name")
    return found


def _in_full(registry: Registry, info: PluginInfo) -> PluginInfo:
    if info.kind == STOCK:
        return replace(info, meaning=info.summary, example=f"base = {as_toml(info.name)}")
    method = registry.method(info.kind, info.name)
    return replace(
        info,
        meaning="\n\n".join(paragraphs_of(method)),
        example=example_of(method),
        options=tuple(_options(method, "", {})),
    )


def kind_of(method: type[Method]) -> type[Method]:
    return next(one for one in method.__mro__ if "kind" in vars(one))


def keys_of(section: type[BaseModel]) -> list[str]:
    """A type's own options come before those that its whole kind has."""
    shared = kind_of(section).model_fields if issubclass(section, Method) else {}
    return sorted(section.model_fields, key=shared.__contains__)


def _options(section: type[BaseModel], prefix: str, seen: dict[type, str]) -> Iterator[Option]:
    """Those of inner tables too. A table that comes again is described only the first time."""
    for key in keys_of(section):
        forms, name = shapes_of(section, key), prefix + key
        inner = {
            one: path
            for path, one in sections_in(forms, name)
            if one is not Parameter and not is_kind(one)
        }
        again = "".join(f", with the keys of {seen[one]}" for one in inner if one in seen)
        yield Option(
            name,
            takes=in_words(forms) + again,
            required=section.model_fields[key].is_required(),
            default=default_of(section, key),
            meaning=meaning_of(section, key),
        )
        for one, path in inner.items():
            if seen.setdefault(one, path) == path:
                yield from _options(one, f"{path}.", seen)


def default_of(section: type[BaseModel], key: str) -> str:
    """As TOML. It is empty where there is none, or nothing in it."""
    field = section.model_fields[key]
    value = None if field.is_required() else field.get_default(call_default_factory=True)
    is_blank_section = isinstance(value, BaseModel) and not isinstance(value, Method)
    return "" if is_blank_section or value in (None, (), [], {}) else as_toml(value)


def as_toml(value: Any) -> str:
    if isinstance(value, Method):
        options = value.model_dump(exclude_unset=True)
        return as_toml({"type": value.name, **options} if options else value.name)
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {as_toml(one)}' for key, one in value.items())} }}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, float):
        return f"{value:g}"
    return json.dumps(value.value if isinstance(value, Enum) else value, default=str)


def example_of(method: type[Method]) -> str:
    """A line of TOML that chooses it. Without an example of its own, its options get stand-ins."""
    options = example_in(method) or ", ".join(
        f"{key} = {as_toml(value)}" for key, value in _stand_ins(method).items()
    )
    chosen = as_toml(method.name)
    # A model's options are the rest of the file.
    if options and not issubclass(method, AssessmentModel):
        chosen = f"{{ type = {chosen}, {options} }}"
    return (example_in(kind_of(method)) or f"{method.kind} = {_CHOICE}").replace(_CHOICE, chosen)


def _stand_ins(section: type[BaseModel]) -> dict[str, Any]:
    needed = (key for key in keys_of(section) if section.model_fields[key].is_required())
    return {key: _stand_in(next(iter(shapes_of(section, key)), Shape(str))) for key in needed}


def _stand_in(shape: Shape) -> Any:
    if shape.section and shape.section is not Parameter:
        return "TYPE" if is_kind(shape.section) else _stand_ins(shape.section)
    if shape.choices:
        return shape.choices[0]
    if shape.is_row:
        return [_stand_in(shapes(one)[0]) for one in get_args(shape.base)]
    if shape.inner:
        item = _stand_in(shape.inner[0])
        return {"NAME": item} if shape.is_table else [item]
    if shape.is_year:
        return 2020
    if shape.base in (int, float, Parameter):
        limits = shape.limits
        low, high = limits.get("ge", limits.get("gt")), limits.get("le", limits.get("lt"))
        low = (0 if high is None else min(0, high - 2)) if low is None else low
        middle = low + 1 if high is None else (low + high) / 2
        return round(middle) if shape.base is int else middle
    return True if shape.base is bool else "TEXT"
