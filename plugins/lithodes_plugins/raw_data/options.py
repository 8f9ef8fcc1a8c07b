"""The settings that an entry of `[raw]` passes on to a calculation."""

from typing import Any, Self

from pydantic import Field, model_validator

from lithodes.kinds import RawData


class Calculated(RawData):
    """Made by a public function, which takes `options` as its keywords."""

    options: dict[str, Any] = Field(default_factory=dict)
    """The calculation's own settings, as under Raw records in the reference of settings. Its
    `columns`, the tables' own names for ours, may also be written beside `options`."""

    @model_validator(mode="before")
    @classmethod
    def _passes_on_columns(cls, given: Any) -> Any:
        """So that every entry of `[raw]` names its columns in the same way."""
        if not isinstance(given, dict) or "columns" not in given:
            return given
        rest = dict(given)
        columns, options = rest.pop("columns"), rest.get("options", {})
        return (
            rest | {"options": {"columns": columns} | options}
            if isinstance(options, dict)
            else rest
        )

    @model_validator(mode="after")
    def _names_no_table(self) -> Self:
        # The function would take it as a path, and read a file that is not the stock's.
        if taken := self.options.keys() & {*self.needs, *self.may_have, "table", "settings"}:
            raise ValueError(f"options.{min(taken)}: this name is not known here")
        return self
