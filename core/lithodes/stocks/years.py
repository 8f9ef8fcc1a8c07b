"""Finds the years in any settings, a plugin's too, by the types that they declare."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias, get_args, get_origin

from lithodes.kinds.settings import Settings, Year
from lithodes.stocks.settings_tree import choices, declared_types, is_marked

Keys: TypeAlias = tuple[str | int, ...]
"""The way to a setting. Lists count from zero."""
Shape: TypeAlias = Literal["year", "range", "list", "by_year"]

_IS_YEAR = get_args(Year)[1]


class Dated(NamedTuple):
    """A setting that holds years. One that is left out has the value None."""

    keys: Keys
    shape: Shape
    value: Any
    owner: Settings


def dotted(keys: Keys) -> str:
    """As messages and parameters name it, counting from one."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)[1:]


def _contents(hint: Any, container: type) -> list[tuple[Any, ...]]:
    bare = (get_args(one)[0] if get_origin(one) is Annotated else one for one in choices(hint))
    return [get_args(one) for one in bare if get_origin(one) is container]


def _key_and_item_types(hint: Any) -> tuple[Any, ...]:
    return next(iter(_contents(hint, dict)), (Any, Any))


def _item_types(hint: Any, value: Sequence[Any]) -> tuple[Any, ...]:
    """A list's are given as those of a tuple of any length. `Spans` may be either of two."""
    each = [*_contents(hint, tuple), *((*found, ...) for found in _contents(hint, list))]
    is_nested = bool(value) and isinstance(value[0], tuple | list)
    return next((one for one in each if is_nested and ... in one), each[0] if each else ())


def shape_of(value: Any, hint: Any) -> Shape | None:
    if isinstance(value, dict):
        return "by_year" if is_marked(_key_and_item_types(hint)[0], _IS_YEAR) else None
    if not isinstance(value, tuple | list):
        return "year" if isinstance(value, int | None) and is_marked(hint, _IS_YEAR) else None
    hints = _item_types(hint, value)
    are_years = [is_marked(one, _IS_YEAR) for one in hints]
    if are_years == [True, True]:
        return "range"
    return "list" if are_years == [True, False] and hints[1] is ... else None


def within(value: Any, hint: Any) -> Iterator[tuple[Any, Any, Any]]:
    """The key, value and declared type of everything directly within a value."""
    if isinstance(value, Settings):
        yield from ((k, getattr(value, k), one) for k, one in declared_types(type(value)).items())
    elif isinstance(value, dict):
        item_hint = _key_and_item_types(hint)[1]
        yield from ((key, item, item_hint) for key, item in value.items())
    elif isinstance(value, tuple | list):
        hints = _item_types(hint, value)
        if len(hints) != len(value) or ... in hints:
            hints = (hints[0] if hints else Any,) * len(value)
        yield from zip(range(len(value)), value, hints, strict=True)


def dated_settings(settings: Settings) -> Iterator[Dated]:
    def found(node: Any, node_hint: Any, keys: Keys, owner: Settings) -> Iterator[Dated]:
        owner = node if isinstance(node, Settings) else owner
        for key, value, hint in within(node, node_hint):
            if shape := shape_of(value, hint):
                yield Dated((*keys, key), shape, value, owner)
            else:
                yield from found(value, hint, (*keys, key), owner)

    return found(settings, Any, (), settings)
