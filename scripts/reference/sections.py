"""Lays out classes of settings as tables of keys, each once, with links among them."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from pydantic import BaseModel

from lithodes.files.input_table import InputTable
from lithodes.kinds import Row
from lithodes.kinds.descriptions import default_of, keys_of
from lithodes.kinds.docstrings import meaning_of, paragraphs_of
from lithodes.kinds.parameters import Number, Parameter
from lithodes.kinds.shapes import in_words, is_kind, sections_in, shapes_of
from scripts.reference.markdown import anchor, blocks, table, text

TYPES_PAGE = "plugin-types.md"
_SIZE_COLUMNS = "a column for each [size class](input-files.md#size-classes)"
_HEADINGS = ("Takes", "Default", "Meaning")


class Page:
    """Parts are worded last, when every section has its place."""

    def __init__(self, name: str, before: "Page | None" = None) -> None:
        """`before` is another page, whose sections this one links to and does not repeat."""
        self._name = name
        self._parts: list[Callable[[], str]] = []
        self._anchors: set[str] = set()
        self.places: dict[type, tuple[str, str]] = dict(before.places) if before else {}
        """Each section's page and heading."""
        self._shared: list[type[BaseModel]] = list(before._shared) if before else []
        self.described: set[type[BaseModel]] = set()

    def markdown(self) -> str:
        return blocks(*(part() for part in self._parts))

    def say(self, *paragraphs: str) -> None:
        self._parts.append(partial(blocks, *paragraphs))

    def heading(self, level: int, title: str, within: str = "") -> str:
        """`within` tells it from an earlier one with the same title."""
        title += f" ({within})" if anchor(title) in self._anchors else ""
        if anchor(title) in self._anchors:
            raise ValueError(f"two headings of {self._name} are {title}")
        self._anchors.add(anchor(title))
        self.say(f"{'#' * level} {title}")
        return title

    def place(self, section: type[BaseModel], title: str, is_shared: bool = False) -> None:
        """The keys of a shared section are not repeated for those that inherit them."""
        self.places[section] = self._name, title
        self._shared += [section] if is_shared else []

    def keys(self, section: type[BaseModel], path: str, level: int, within: str = "") -> None:
        """A section's table, and then under headings of this level those within it."""
        self.described.add(section)
        self._parts.append(partial(self._keys, section))
        for key in self._own_keys(section):
            for own, inner in sections_in(shapes_of(section, key), f"{path}{key}"):
                if inner is Parameter or is_kind(inner) or inner in self.places:
                    continue
                name = own.replace("[]", "")
                self.place(inner, self.heading(level, f"`{name}`", within))
                self.say(text(meaning_of(section, key)))
                self.keys(inner, f"{name}.", level, within)

    def rows(self, row: type[Row], level: int, name: str, within: str = "") -> None:
        self.described.add(row)
        self.heading(level, name, within)
        self.say(*map(text, paragraphs_of(row)))
        lines = [
            [_SIZE_COLUMNS if key == "by_size" else f"`{key}`", *self._about(row, key)]
            for key in row.model_fields
            if key != "place"
        ]
        self.say(table(("Column", *_HEADINGS), lines))

    def tables(self, tables: Mapping[str, InputTable], level: int, within: str) -> None:
        for name, one in tables.items():
            self.heading(level, f"The `{name}` table", within)
            lines = (
                [column if " " in column else f"`{column}`", text(meaning)]
                for column, meaning in one.columns.items()
            )
            self.say(text(one.about), table(("Column", "Meaning"), lines))

    def _parents(self, section: type[BaseModel]) -> list[type[BaseModel]]:
        return [one for one in self._shared if issubclass(section, one) and one is not section]

    def _own_keys(self, section: type[BaseModel]) -> list[str]:
        def is_inherited(key: str) -> bool:
            owner = next(one for one in section.__mro__ if key in one.__annotations__)
            return any(issubclass(parent, owner) for parent in self._parents(section))

        return [key for key in keys_of(section) if not is_inherited(key)]

    def _keys(self, section: type[BaseModel]) -> str:
        lines = [[f"`{key}`", *self._about(section, key)] for key in self._own_keys(section)]
        links = [
            self._link(one, re.sub("^[A-Z]", lambda first: first[0].lower(), self.places[one][1]))
            for one in self._parents(section)
            if one.model_fields
        ]
        also = f"It {'also ' * bool(lines)}takes the shared keys under {' and '.join(links)}."
        return blocks(table(("Key", *_HEADINGS), lines) if lines else "", also if links else "")

    def _about(self, section: type[BaseModel], key: str) -> list[str]:
        default = default_of(section, key)
        return [
            in_words(shapes_of(section, key), self._named),
            "needed" if section.model_fields[key].is_required() else default and f"`{default}`",
            text(meaning_of(section, key)),
        ]

    def _named(self, section: Any, plural: bool) -> str:
        ending = "s" if plural else ""
        if section is Parameter:
            return f"number{ending} or {self._link(Number, f'parameter{ending}')}"
        if is_kind(section):
            page = "" if self._name == TYPES_PAGE else TYPES_PAGE
            return f"type{ending} of [{section.kind}]({page}#{section.kind})"
        return self._link(section, f"table{ending}")

    def _link(self, section: type, words: str) -> str:
        page, title = self.places[section]
        return f"[{words}]({'' if page == self._name else page}#{anchor(title)})"
