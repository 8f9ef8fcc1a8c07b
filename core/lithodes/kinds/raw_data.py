"""Raw fishery records that a stock names, and the methods that make its tables from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import Field, model_validator

from lithodes.kinds.settings import Method
from lithodes.results import Finding

if TYPE_CHECKING:
    from lithodes.files.columns import Columns


@dataclass(frozen=True)
class Prepared:
    rows: Mapping[str, Sequence[dict[str, Any]]]
    """For each of the stock's tables, rows with at least a series and a year."""
    how: str
    """The method in a phrase, for the result's notes."""
    warnings: Sequence[Finding | str] = field(default_factory=tuple)


class RawData(Method):
    """Makes the rows of one data series. It is an entry of `[raw]`, named as the series is.

    Example: raw.my_series = ...
    """

    kind: ClassVar[str] = "raw_data"
    makes: ClassVar[str]
    """The table that its series is in."""
    needs: ClassVar[tuple[str, ...]]
    may_have: ClassVar[tuple[str, ...]] = ()
    """The keys of `tables`."""

    tables: dict[str, str] = Field(default_factory=dict)
    """The path of each table of records, from the folder of the `stock.toml` that names it."""
    series: str | None = None
    """The series that gets the rows. The default is the entry's own name."""
    simulated: bool = False
    """The records are simulated, which labels the result as a demonstration."""

    @model_validator(mode="after")
    def _has_its_tables(self) -> Self:
        if not {*self.needs} <= self.tables.keys() <= {*self.needs, *self.may_have}:
            others = f", and may name {', '.join(self.may_have)}" if self.may_have else ""
            raise ValueError(f"tables must name {', '.join(self.needs)}{others}")
        return self

    def prepare(self, series: str, tables: Mapping[str, "Columns"], model: Any) -> Prepared:
        """Raise ValueError if the settings do not suit the model."""
        raise NotImplementedError
