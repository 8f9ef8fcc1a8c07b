"""The whole `stock.toml` of a length-based stock."""

from typing import Annotated, Any, ClassVar, TypeAlias, TypeGuard, cast

from pydantic import Field

from lithodes.errors import InputError
from lithodes.files.table import Record
from lithodes.kinds import Penalty
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.parameters import Parameter
from lithodes.kinds.settings import Name, each_year
from lithodes.kinds.sizes import SizeClasses
from lithodes.kinds.validation import Row
from lithodes.stocks.length_based import tables as rows
from lithodes.stocks.length_based.advice import AdviceSettings
from lithodes.stocks.length_based.fleets import (
    CatchSeries,
    CompositionSeries,
    Fleet,
    Increments,
    IndexSeries,
    Series,
    Tags,
)
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.population import (
    Biology,
    Calendar,
    Initial,
    NaturalMortality,
    Population,
    Recruitment,
)
from lithodes.stocks.length_based.size_columns import with_sizes_gathered
from lithodes.stocks.length_based.vocabulary import Maturities, ObjectivePart, Sex, Sexes, Shells

MAX_FLEETS = 50
MAX_SERIES = 500
MAX_PENALTIES = 2_000
_MALE_BY_DEFAULT = (rows.WeightRow, rows.TagRow, rows.IncrementRow)


class LengthBasedSettings(AssessmentModel):
    tables: ClassVar[tuple[type[Row], ...]] = (
        rows.SizeRow,
        rows.WeightRow,
        rows.SeasonRow,
        rows.HandlingRow,
        rows.CurveRow,
        rows.CovariateRow,
        rows.CatchRow,
        rows.IndexRow,
        rows.CompositionRow,
        rows.TagRow,
        rows.IncrementRow,
    )

    population: Population
    calendar: Calendar
    male: Biology
    female: Biology | None = None
    recruitment: Recruitment
    initial: Initial
    fleets: Annotated[dict[Name, Fleet], Field(max_length=MAX_FLEETS)]
    catch: dict[Name, CatchSeries] = Field(default_factory=dict, max_length=MAX_SERIES)
    indices: dict[Name, IndexSeries] = Field(default_factory=dict, max_length=MAX_SERIES)
    compositions: dict[Name, CompositionSeries] = Field(default_factory=dict, max_length=MAX_SERIES)
    tags: Tags = Tags()
    increments: Increments = Increments()
    penalties: tuple[Penalty, ...] = Field(default=(), max_length=MAX_PENALTIES)
    parameters: dict[Name, Parameter] = Field(default_factory=dict)
    """Parameters that belong to no one formula, for `same_as` to name."""
    objective_constants: dict[ObjectivePart, float] = Field(default_factory=dict)
    """Added to the objective so that it can be compared with another program's."""
    advice: AdviceSettings | None = None
    strict_proportions: bool = False
    """Refuse proportions that do not add up even with unchecked units, as a new import does."""

    @property
    def sizes(self) -> SizeClasses:
        return SizeClasses(self.population.size_breaks)

    def sizes_of(self, sex: Sexes) -> SizeClasses:
        """The classes that a sex can reach."""
        largest = None if sex == "all" else self.sexes[sex].largest_size
        if largest is None:
            return self.sizes
        return SizeClasses(self.population.size_breaks[: self.sizes.holding(largest) + 2])

    @property
    def years(self) -> range:
        return each_year(self.population.years)

    @property
    def sexes(self) -> dict[Sex, Biology]:
        return {"male": self.male, "female": self.female} if self.female else {"male": self.male}

    def mortality_of(self, stage: Group) -> NaturalMortality:
        biology = self.sexes[stage.sex]
        own = biology.immature_mortality if stage.maturity == "immature" else None
        return own or biology.natural_mortality

    @property
    def groups(self) -> tuple[Group, ...]:
        shells: tuple[Shells, ...] = (
            ("new", "old") if self.population.shell_conditions else ("all",)
        )
        stages: tuple[Maturities, ...] = ("immature", "mature")
        return tuple(
            Group(sex, maturity, shell)
            for sex, biology in self.sexes.items()
            for maturity in (stages if biology.maturing else ("all",))
            for shell in shells
        )

    def advice_rules(self) -> AdviceSettings | None:
        return self.advice

    def cells(self, table: type[Row], record: Record) -> dict[str, Any]:
        if table is rows.CurveRow:
            return with_sizes_gathered(record, self.sizes)
        if self.female and table in _MALE_BY_DEFAULT and "sex" not in record.cells:
            raise InputError(
                "a value is needed, since the stock has two sexes", record.place, "sex"
            )
        if not issubclass(table, rows.Observation):
            return record.cells
        described: dict[str, Series] = getattr(self, table.table)
        name = record.cells.get("series")
        if name not in described:
            problem = f"{name!r} is not one of the stock's {table.table}: {', '.join(described)}"
            raise InputError(problem if name else "a value is needed", record.place, "series")
        fields = table.model_fields
        defaults = {
            key: value
            for key, value in described[name].__dict__.items()
            if key in fields and value is not None
        }
        is_wide = table is rows.CompositionRow
        return defaults | (with_sizes_gathered(record, self.sizes) if is_wide else record.cells)


LengthBasedStock: TypeAlias = Stock[LengthBasedSettings]


def is_length_based(model: AssessmentModel) -> TypeGuard[LengthBasedSettings]:
    """Only for what works on this model's own tables or graph. Of anything else, ask `can`."""
    return isinstance(model, LengthBasedSettings)


def as_length_based(stock: Stock[AssessmentModel]) -> LengthBasedStock | None:
    return cast(LengthBasedStock, stock) if is_length_based(stock.settings) else None
