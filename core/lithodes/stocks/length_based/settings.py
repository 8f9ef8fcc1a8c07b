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
from lithodes.spelling import not_among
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
    """The years, size classes and groups of crab that the model keeps."""
    calendar: Calendar
    """The seasons of the model's year, and when crab molt, recruit and mate."""
    male: Biology
    """The biology of males."""
    female: Biology | None = None
    """The biology of females. Without it, the model has males only."""
    recruitment: Recruitment
    """How many crab enter the model each year."""
    initial: Initial
    """The numbers at the start of the first year."""
    fleets: Annotated[dict[Name, Fleet], Field(max_length=MAX_FLEETS)]
    """The fisheries and surveys, each under a name of your choosing."""
    catch: dict[Name, CatchSeries] = Field(default_factory=dict, max_length=MAX_SERIES)
    """The series of the catch table, each under the name that its rows give."""
    indices: dict[Name, IndexSeries] = Field(default_factory=dict, max_length=MAX_SERIES)
    """The series of the indices table, such as a survey's biomass or a fishery's CPUE."""
    compositions: dict[Name, CompositionSeries] = Field(default_factory=dict, max_length=MAX_SERIES)
    """The series of the compositions table: crab at size, in the catch or a survey."""
    tags: Tags = Tags()
    """How the tag returns of the tags table are fitted."""
    increments: Increments = Increments()
    """How the molt increments of the increments table are fitted."""
    penalties: tuple[Penalty, ...] = Field(default=(), max_length=MAX_PENALTIES)
    """Costs that hold in deviations, curves or parameters, each written as `[[penalties]]`."""
    parameters: dict[Name, Parameter] = Field(default_factory=dict)
    """Parameters that belong to no one formula, for `same_as` and `relative_to` to name as
    `parameters.NAME`."""
    objective_constants: dict[ObjectivePart, float] = Field(default_factory=dict)
    """A constant to add to each component of the objective, so that it can be compared with another
    program's. It moves no estimate."""
    advice: AdviceSettings | None = None
    """How the OFL and ABC are set. Without it, the model is fitted and gives no advice."""
    strict_proportions: bool = False
    """Refuse size proportions that do not add up to one, even where `units.unchecked` would let
    them be rescaled as GMACS does. `import-gmacs` sets it."""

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
            problem = not_among(name, described, f"the stock's {table.table}")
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
