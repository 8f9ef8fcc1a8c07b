"""The settings that the snow and Tanner crab strategies share."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import (
    BeforeValidator,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from lithodes.kinds import (
    HarvestStrategy,
    NotNegative,
    Positive,
    Settings,
    Share,
    Year,
)


def _one_or_by_year(what: str) -> WrapValidator:
    def validated(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            return validate(given)
        except ValidationError:
            raise ValueError(f"give {what}, or one for each year as {{ 2024 = 0.4 }}") from None

    return WrapValidator(validated)


Shares: TypeAlias = Annotated[dict[Year, Share] | Share, _one_or_by_year("a share from 0 to 1")]
Amounts: TypeAlias = Annotated[
    dict[Year, NotNegative] | NotNegative, _one_or_by_year("a biomass of zero or more")
]


class Males(Settings):
    """What is said of the males of a stock, or of one of its areas."""

    old_shell_share: Shares | None = None
    """The share of the preferred males that have old shells, by number, from the survey. A TAC
    needs it. The last year of a table stands for later ones."""
    mature_size: Positive | None = None
    """Count the model's males as mature from this size, in mm. The default is the model's own
    maturity."""
    mmb: Amounts | None = None
    """With `input = "survey"`, the survey's mature male biomass in the stock's unit, in place of
    the stock's index. One number is for the coming season."""
    mean_mmb: Positive | None = None
    """A mean mature male biomass, in the stock's unit, in place of that of the reference years."""
    preferred_biomass: Amounts | None = None
    """The survey's biomass of males from `preferred_size` up, in the stock's unit. `input =
    "survey"` needs it."""


class Chionoecetes(HarvestStrategy, Males):
    """A rate on mature male biomass, capped by the males of the size that the industry prefers."""

    gives_way = True

    input: Literal["model_population", "model_survey", "survey"] = "model_population"
    """Where biomass comes from: the model's own crab (`model_population`), those times each year's
    catchability and selectivity (`model_survey`), or the `survey` estimates themselves, which
    cannot be projected."""
    survey: Annotated[
        tuple[str, ...], BeforeValidator(lambda one: (one,) if isinstance(one, str) else one)
    ] = ()
    """The index series, or their fleets, that are the survey. The default is each year's longest
    index of a fleet that does not fish."""
    mfb: Amounts | None = None
    """With `input = "survey"`, the survey's mature female biomass in the stock's unit, in place of
    the stock's index."""
    mean_mfb: Positive | None = None
    """A mean mature female biomass, in the stock's unit, in place of that of the reference
    years."""
    threshold: Share = 0.25
    """The fishery is closed when mature biomass is under this share of its mean: that of both sexes
    for snow crab, and of an area's males for Tanner crab."""
    preferred_size: Positive
    """The smallest male that the industry prefers, in mm."""
    preferred_cap: Share
    """The TAC is at most this x the biomass of preferred males x (1 - o + old_shell_kept x o),
    where o is their old-shell share."""
    old_shell_kept: Share
    """How readily an old-shell crab is kept, where a new-shell one is 1."""

    def areas(self) -> Mapping[str, Males]:
        """By the start of their settings' names. The whole stock's is empty."""
        return {"": self}

    @model_validator(mode="after")
    def _uses_what_it_is_given(self) -> Self:
        is_survey = self.input == "survey"
        idle = ("mature_size",) if is_survey else ("mmb", "mfb", "preferred_biomass")
        for prefix, males in {"": self, **self.areas()}.items():
            for name in idle:
                if getattr(males, name, None) is not None:
                    raise ValueError(f"{prefix}{name} has no part where input is {self.input}")
        if self.survey and self.input == "model_population":
            raise ValueError("survey has no part unless input is model_survey or survey")
        if self.threshold >= 1:
            raise ValueError("threshold must be under 1")
        return self

    def check_inputs(self) -> None:
        for prefix, males in self.areas().items():
            if males.old_shell_share is None and self.old_shell_share is None:
                raise ValueError(
                    "it needs the old-shell share of preferred males, from the survey; give it as "
                    f"with --set {prefix}old_shell_share=0.4"
                )
            lacks_preferred = males.preferred_biomass is None and self.preferred_biomass is None
            if self.input == "survey" and lacks_preferred:
                raise ValueError(
                    f"it needs the survey's biomass of males from {self.preferred_size:g} mm; give "
                    f"it as with --set {prefix}preferred_biomass=20"
                )

    def check_future(self) -> None:
        if self.input == "survey":
            raise ValueError("future years have no survey of their own; use input = model_survey")
