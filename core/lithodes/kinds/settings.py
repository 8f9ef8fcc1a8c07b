"""The base of everything that `stock.toml` can say."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Annotated, Any, Self, TypeAlias

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    StringConstraints,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from lithodes.kinds import registry
from lithodes.kinds.meanings import Meaning
from lithodes.kinds.sizes import SizeClasses
from lithodes.results import Finding
from lithodes.spelling import UNKNOWN_NAME, nearest


class Settings(BaseModel):
    """Immutable, validated settings. A misspelt key is an error, never a silent default."""

    # Building validators on first use keeps unused plugins out of the start-up time.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def check_sizes(self, sizes: SizeClasses) -> None:
        """Raise ValueError if these settings do not suit the stock's size classes."""

    def doubts_about_options(self) -> Iterable[Finding]:
        """Values that are allowed, and more likely a slip than meant."""
        return ()

    def parameter_meanings(self) -> Mapping[str, Meaning]:
        """Words, units and scales by name. Without them, `log_x` is taken as the log of x."""
        return {}


class Method(Settings, registry.Registered):
    """A plugin's formula together with its options, chosen in `stock.toml` by `type = name`."""

    @model_validator(mode="wrap")
    @classmethod
    def _choose(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Any:
        if cls.name is not None or isinstance(given, Method):
            return validate(given)
        options = dict(given) if isinstance(given, Mapping) else {"type": given}
        if "type" not in options and (typed := nearest("type", options)):
            raise ValueError(f"{typed}: {UNKNOWN_NAME}; did you mean type?")
        chosen = registry.installed().method(cls.kind, options.pop("type", None))
        return chosen.model_validate(options)


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise ValueError(f"the first year, {years[0]}, is after the last, {years[1]}")
    return years


Year: TypeAlias = Annotated[int, Field(ge=0, le=9999)]
Years: TypeAlias = Annotated[tuple[Year, Year], AfterValidator(_in_order)]


def each_span(years: Any) -> tuple[tuple[int, int], ...]:
    """`Spans` as ranges, of which there may be just one."""
    return tuple(years) if isinstance(years[0], tuple | list) else (years,)


def _spans_in_order(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        spans = validate(given)
    except ValidationError as failure:
        reasons = (one["ctx"]["error"] for one in failure.errors() if one["type"] == "value_error")
        usual = "give a first and a last year, or several such as [[1980, 1984], [1990, 1997]]"
        raise ValueError(str(next(reasons, usual))) from None
    if not spans or any(one[1] >= later[0] for one, later in pairwise(each_span(spans))):
        raise ValueError("give one or more spans of years, in order and with no year twice")
    return spans


Spans: TypeAlias = Annotated[Years | tuple[Years, ...], WrapValidator(_spans_in_order)]
Seed: TypeAlias = Annotated[int, Field(ge=0, lt=2**63)]
Name: TypeAlias = Annotated[str, StringConstraints(min_length=1, max_length=200)]
Positive: TypeAlias = Annotated[float, Field(gt=0)]
NotNegative: TypeAlias = Annotated[float, Field(ge=0)]
Share: TypeAlias = Annotated[float, Field(ge=0, le=1)]
Choice: TypeAlias = str | Mapping[str, Any]
"""A plugin's name, or its options with the name as `type`."""


def as_options(choice: Choice | None) -> dict[str, Any]:
    return {"type": choice} if isinstance(choice, str) else dict(choice or {})


def each_year(years: tuple[int, int]) -> range:
    """The years from first to last, both included."""
    return range(years[0], years[1] + 1)


_LEAVES = frozenset({type(None), bool, int, float, str})


def walk(node: object, path: str = "") -> Iterator[tuple[str, Settings]]:
    """Every piece of settings at or below a node, with its dotted path. Lists count from one."""
    if isinstance(node, Settings):
        yield path, node
        node = node.__dict__
    if isinstance(node, dict):
        prefix = f"{path}." if path else ""
        for key, child in node.items():
            if type(child) not in _LEAVES:
                yield from walk(child, f"{prefix}{key}")
    elif isinstance(node, tuple):
        for position, child in enumerate(node, start=1):
            if type(child) not in _LEAVES:
                yield from walk(child, f"{path}[{position}]")
