"""Looks through and rewrites any settings, without knowing their names."""

from collections.abc import Callable
from functools import cache
from types import UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin, get_type_hints

from lithodes.errors import Place
from lithodes.kinds.management import Management
from lithodes.kinds.parameters import Block, Number
from lithodes.kinds.settings import Settings, walk
from lithodes.kinds.validation import validate

SettingsT = TypeVar("SettingsT", bound=Settings)
LINKS = ("same_as", "relative_to")
"""The keys by which one parameter names another. A penalty does so by `on`."""


@cache
def declared_types(settings: type[Settings]) -> dict[str, Any]:
    hints = get_type_hints(settings, include_extras=True)
    return {name: hints[name] for name in settings.model_fields}


def checked_again(node: SettingsT, place: Place, /, **changes: Any) -> SettingsT:
    """A copy that has passed the settings' own checks, which `model_copy` skips."""
    given = {name: getattr(node, name) for name in node.model_fields_set}
    return validate(type(node), given | changes, place)


def changed(node: SettingsT, changes: dict[str, Any], place: Place) -> SettingsT:
    return checked_again(node, place, **changes) if changes else node


def fitted_settings(settings: SettingsT) -> SettingsT:
    """Less what plays no part in a fit, and may be about years or series that a variant lacks."""
    return settings.model_copy(update={"management": Management(), "fallback": None, "raw": {}})


def choices(hint: Any) -> list[Any]:
    """The types that a declared type may be, each with its marks."""
    inner = get_args(hint)[0] if get_origin(hint) is Annotated else hint
    if get_origin(inner) in (Union, UnionType):
        return [one for choice in get_args(inner) for one in choices(choice)]
    return [hint]


def is_marked(hint: Any, mark: object) -> bool:
    return any(own is mark for one in choices(hint) for own in getattr(one, "__metadata__", ()))


def parameter_name(path: str, number: Number) -> str:
    if isinstance(number, Block):
        return f"{path.rpartition('.blocks')[0]}[{number.years[0]}-{number.years[1]}]"
    return path


def numbers_of(settings: Settings) -> dict[str, Number]:
    """The parameters that are written as tables, by name."""
    found = ((path, node) for path, node in walk(settings) if isinstance(node, Number))
    return {parameter_name(path, number): number for path, number in found}


def rewritten(node: Any, change: Callable[[str, Any], Any], path: str = "") -> Any:
    """A copy in which each value, inner ones first, is what `change` makes of its path and it."""
    prefix = f"{path}." if path else ""
    if isinstance(node, Settings):
        children = rewritten(node.__dict__, change, path)
        changes = {key: one for key, one in children.items() if one != node.__dict__[key]}
        node = node.model_copy(update=changes) if changes else node
    elif isinstance(node, dict):
        return {key: rewritten(child, change, f"{prefix}{key}") for key, child in node.items()}
    elif type(node) is tuple:
        node = tuple(rewritten(one, change, f"{path}[{at}]") for at, one in enumerate(node, 1))
    return change(path, node)
