"""What a setting takes, as its declared type says: in words, and as the sections within it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from enum import Enum
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, SecretStr
from pydantic.fields import FieldInfo

from lithodes.kinds import registry
from lithodes.kinds.parameters import Estimable, Parameter
from lithodes.kinds.settings import Method

_IS_ESTIMABLE = get_args(Estimable)[1]
_YEAR = {"ge": 0, "le": 9999}
# A limit beyond this only guards against overflow.
_HUGE = 1e9
_NOUNS: dict[Any, tuple[str, str]] = {
    bool: ("true or false", "true or false"),
    int: ("whole number", "whole numbers"),
    float: ("number", "numbers"),
    str: ("text", "texts"),
    SecretStr: ("text", "texts"),
    Path: ("path", "paths"),
    date: ("date", "dates"),
}


@dataclass(frozen=True)
class Shape:
    """One of the forms that a value may have."""

    base: Any
    marks: tuple[Any, ...] = ()

    @property
    def section(self) -> type[BaseModel] | None:
        """The class that reads it, if it is a table of set keys."""
        is_class = get_origin(self.base) is None and isinstance(self.base, type)
        return self.base if is_class and issubclass(self.base, BaseModel) else None

    @property
    def is_table(self) -> bool:
        """With keys of the user's choosing."""
        return get_origin(self.base) in (dict, Mapping)

    @property
    def is_list(self) -> bool:
        return get_origin(self.base) in (tuple, list, Sequence, set, frozenset)

    @property
    def is_row(self) -> bool:
        """A list of a set length."""
        return get_origin(self.base) is tuple and ... not in get_args(self.base)

    @property
    def inner(self) -> list["Shape"]:
        """Of the items of a list, or the values of a table."""
        if not (self.is_list or self.is_table) or not (arguments := get_args(self.base)):
            return []
        return shapes(arguments[-1 if self.is_table else 0])

    @property
    def choices(self) -> tuple[Any, ...]:
        if isinstance(self.base, type) and issubclass(self.base, Enum):
            return tuple(one.value for one in self.base)
        return get_args(self.base) if get_origin(self.base) is Literal else ()

    @property
    def limits(self) -> dict[str, float]:
        each = ((k, getattr(one, k, None)) for one in self.marks for k in ("ge", "gt", "le", "lt"))
        return {k: one for k, one in each if isinstance(one, int | float) and abs(one) < _HUGE}

    @property
    def is_year(self) -> bool:
        return self.base is int and self.limits == _YEAR


def shapes(hint: Any, marks: tuple[Any, ...] = ()) -> list[Shape]:
    if get_origin(hint) is Annotated:
        base, *own = get_args(hint)
        if any(one is _IS_ESTIMABLE for one in own):
            return [Shape(Parameter)]
        unpacked = (one.metadata if isinstance(one, FieldInfo) else [one] for one in own)
        return shapes(base, (*marks, *(mark for each in unpacked for mark in each)))
    if get_origin(hint) in (Union, UnionType):
        return [shape for one in get_args(hint) for shape in shapes(one, marks)]
    return [] if hint is NoneType else [Shape(hint, marks)]


def shapes_of(section: type[BaseModel], key: str) -> list[Shape]:
    return shapes(section.model_fields[key].rebuild_annotation())


def sections_in(forms: Sequence[Shape], path: str) -> Iterator[tuple[str, type[BaseModel]]]:
    """Those that a value holds, each with its path: `fleets.NAME`, or `seasons[]` in a list."""
    for shape in forms:
        if shape.section:
            yield path, shape.section
        elif not _own_words(shape):
            yield from sections_in(shape.inner, path + (".NAME" if shape.is_table else "[]"))


def shapes_at(section: type[BaseModel], given: Any, location: Sequence[int | str]) -> list[Shape]:
    """Of the value at one of pydantic's locations. A kind becomes the type that was chosen."""
    forms = [Shape(_chosen(section, given))]
    for part in location:
        within = [one for shape in forms for one in _step(shape, part)]
        # A part that leads nowhere is pydantic's name for one member of a union.
        if within:
            with suppress(LookupError, TypeError):
                given = given[part]
            forms = [Shape(_chosen(o.section, given)) if o.section else o for o in within]
    return forms


def _step(shape: Shape, part: int | str) -> list[Shape]:
    if shape.section:
        return shapes_of(shape.section, str(part)) if part in shape.section.model_fields else []
    return shape.inner if shape.is_table or isinstance(part, int) else []


def is_kind(section: type[BaseModel]) -> bool:
    return issubclass(section, Method) and section.name is None


def _chosen(section: Any, given: Any) -> Any:
    if is_kind(section) and isinstance(given, Mapping):
        with suppress(ValueError):
            return registry.installed().method(section.kind, given.get("type"))
    return section


def plain_name(section: Any, plural: bool) -> str:
    ending = "s" if plural else ""
    if section is Parameter:
        return f"number{ending} or parameter{ending}"
    return f"type{ending} of {section.kind}" if is_kind(section) else f"table{ending}"


def in_words(
    forms: Sequence[Shape], named: Callable[[Any, bool], str] = plain_name, plural: bool = False
) -> str:
    """`named` words a section, so that a page can link to it."""
    simplest_first = sorted(forms, key=lambda one: one.is_table)
    return ", or ".join(dict.fromkeys(_words(one, named, plural) for one in simplest_first))


def _own_words(shape: Shape) -> str | None:
    """A type that is not written as it is kept says so with a text among its marks."""
    return next((one for one in shape.marks if isinstance(one, str)), None)


def _words(shape: Shape, named: Callable[[Any, bool], str], plural: bool) -> str:
    ending = "s" if plural else ""
    if words := _own_words(shape):
        return words
    if shape.section:
        return named(shape.section, plural)
    if shape.choices:
        *others, last = (f"`{one}`" for one in shape.choices)
        return f"{', '.join(others)} or {last}" if others else last
    if shape.is_year:
        return f"year{ending}"
    if shape.is_row:
        items = [in_words(shapes(one)) for one in get_args(shape.base)]
        return "[first year, last year]" if items == ["year"] * 2 else f"[{', '.join(items)}]"
    if shape.is_list:
        return f"list{ending} of {in_words(shape.inner, named, True)}"
    if shape.is_table and shape.inner:
        keys = shapes(get_args(shape.base)[0])[0]
        by = "year" if keys.is_year else _words(keys, named, False) if keys.choices else "name"
        values = in_words(shape.inner, named, True)
        return (
            f"{values}, by {by}" if shape.inner[0].section else f"table{ending} by {by} of {values}"
        )
    return _NOUNS.get(shape.base, ("anything", "values"))[plural] + _range(shape.limits)


def _range(limits: Mapping[str, float]) -> str:
    if limits.keys() == {"ge", "le"}:
        return " from {ge:g} to {le:g}".format(**limits)
    words = {"ge": "of at least", "gt": "above", "le": "up to", "lt": "below"}
    said = " and ".join(f"{words[key]} {limits[key]:g}" for key in words if key in limits)
    return f" {said}" if said else ""
