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
    """Of preferred males, by number."""
    mature_size: Positive | None = None
    """The default is the model's own maturity."""
    mmb: Amounts | None = None
    """The survey's estimate. Like the next two, it is in the stock's unit."""
    mean_mmb: Positive | None = None
    """In place of the mean of the reference years."""
    preferred_biomass: Amounts | None = None


class Chionoecetes(HarvestStrategy, Males):
    """A rate on mature male biomass, capped by the males of the size that the industry prefers."""

    gives_way = True

    input: Literal["model_population", "model_survey", "survey"] = "model_population"
    survey: Annotated[
        tuple[str, ...], BeforeValidator(lambda one: (one,) if isinstance(one, str) else one)
    ] = ()
    """Index series, or their fleets. The default is each year's longest survey."""
    mfb: Amounts | None = None
    """The survey's mature female biomass."""
    mean_mfb: Positive | None = None
    threshold: Share = 0.25
    preferred_size: Positive
    preferred_cap: Share
    old_shell_kept: Share
    """How readily old-shell crab are kept, beside new."""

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
