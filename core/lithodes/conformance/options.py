"""Finds the options of a method that a fit could estimate, and gives them other values."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from pydantic import ValidationError

from lithodes.kinds.parameters import Parameter
from lithodes.kinds.settings import Settings
from lithodes.maths import Value

Path: TypeAlias = tuple[str | int, ...]


def estimable(method: Settings) -> dict[Path, Parameter]:
    """Each option that takes a parameter. A plain number becomes one without bounds."""
    found = {}
    for path, value in _numbers(method, ()):
        if isinstance(value, Parameter):
            if value.start is None:
                raise ValueError(f"give {label(path)} a start: same_as means nothing here")
            found[path] = value
        elif _accepts(method, path, Parameter(start=value)):
            found[path] = Parameter(start=value)
    return found


def label(path: Path) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path)
    return "".join(steps).removeprefix(".")


def with_values(node: Any, values: Mapping[Path, Value], path: Path = ()) -> Any:
    """A copy that holds numbers or symbols in those places, as it does inside a model."""
    if path in values:
        return values[path]
    children = {key: with_values(child, values, (*path, key)) for key, child in _children(node)}
    if isinstance(node, Settings):
        return node.model_copy(update={str(key): child for key, child in children.items()})
    if isinstance(node, tuple):
        return tuple(children.values())
    return children if isinstance(node, dict) else node


def _children(node: object) -> list[tuple[str | int, Any]]:
    if isinstance(node, Settings):
        return list(node)
    if isinstance(node, dict):
        return list(node.items())
    return list(enumerate(node)) if isinstance(node, tuple) else []


def _numbers(node: object, path: Path) -> Iterator[tuple[Path, float | Parameter]]:
    if isinstance(node, float | Parameter):
        yield path, node
    else:
        for key, child in _children(node):
            yield from _numbers(child, (*path, key))


def _accepts(method: Settings, path: Path, parameter: Parameter) -> bool:
    """Asking the validators covers nested options, and those that others rule out."""
    try:
        node = with_values(method, {path: parameter})
        for step in path:
            if isinstance(node, Settings):
                type(node)(**dict(node))
            node = dict(_children(node))[step]
    except ValidationError:
        return False
    return True
