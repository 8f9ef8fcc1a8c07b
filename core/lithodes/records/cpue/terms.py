"""Reads model terms such as "month, ns(soak, 4)". The text is matched, never evaluated."""

import re
from typing import Annotated, Any, TypeAlias

from pydantic import AfterValidator, BeforeValidator, model_validator

from lithodes.kinds.cpue import ColumnName
from lithodes.kinds.settings import Settings

MAX_TERMS = 30
MAX_DF = 30
_MAX_CHARACTERS = 4_000
_NAME = r"[^(),+*:=~^|]+"
_FACTOR = re.compile(rf"(?:as\.)?factor\(({_NAME})\)|({_NAME})", re.IGNORECASE)
_SPLINE = re.compile(
    rf"ns ?\(({_NAME}), ?(?:df ?= ?)?(\d{{1,4}})(?: ?: ?(\d{{1,4}}))? ?\)", re.IGNORECASE
)
_SEPARATOR = re.compile(r"[,+](?![^(]*\))")


class Term(Settings):
    """A factor, or a natural spline of a numeric column."""

    label: str
    """As it was typed."""
    column: ColumnName
    df: tuple[int, int] | None = None
    """A spline's fewest and most degrees of freedom. AIC chooses between them."""

    @model_validator(mode="before")
    @classmethod
    def _parse(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        text = " ".join(given[:_MAX_CHARACTERS].split())
        if spline := _SPLINE.fullmatch(text):
            column, fewest, most = spline.groups()
            return {"label": text, "column": column, "df": (fewest, most or fewest)}
        if factor := _FACTOR.fullmatch(text):
            return {"label": text, "column": factor[1] or factor[2]}
        raise ValueError(
            f"{text[:60]!r} is not a term; write a column's name for a factor, ns(COLUMN, 4) for "
            "a spline, or ns(COLUMN, 2:8) to choose its degrees of freedom"
        )

    @model_validator(mode="after")
    def _is_usable(self) -> "Term":
        if not self.column:
            raise ValueError(f"{self.label!r} names no column")
        if self.df and not 1 <= self.df[0] <= self.df[1] <= MAX_DF:
            raise ValueError(f"{self.label}: degrees of freedom run upward, from 1 to {MAX_DF}")
        return self


def _split(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if len(given) > _MAX_CHARACTERS:
        raise ValueError(f"the terms are over the limit of {_MAX_CHARACTERS:,} characters")
    return [part for part in _SEPARATOR.split(given) if part.strip()]


def _distinct(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    if len(terms) > MAX_TERMS:
        raise ValueError(f"there are over {MAX_TERMS} terms")
    columns = [term.column for term in terms]
    for column in columns:
        if columns.count(column) > 1:
            raise ValueError(f"{column} is in two terms")
    return terms


Terms: TypeAlias = Annotated[tuple[Term, ...], BeforeValidator(_split), AfterValidator(_distinct)]
