"""Reads model terms such as "month, ns(soak, 4), s(x, y)". The text is matched, never evaluated."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field, FiniteFloat, model_validator

from lithodes.kinds.cpue import ColumnName
from lithodes.kinds.settings import Settings
from lithodes.records.cpue import notation

MAX_TERMS = 30
MAX_DF = 30
MAX_K = 300
MAX_KNOTS = 2_000
"""Up to so many distinct points are all knots of a thin-plate spline, as in mgcv."""
_MAX_CHARACTERS = 4_000
_OPERATORS = "+*:=~^|"
_DF = re.compile(r"(\d{1,4})(?: ?: ?(\d{1,4}))?")
# Anything else before a bracket is taken for part of a heading, as in Depth(fm).
_FUNCTIONS = {
    *("log", "log10", "log2", "log1p", "sqrt", "exp", "i", "scale", "poly", "cut", "interaction"),
    *("s", "te", "ti", "t2", "ns", "bs", "lo", "offset", "factor", "as.factor", "as.numeric"),
}
_FORMS = (
    "write a column's name for a factor, ns(COLUMN, 4) for a spline, ns(COLUMN, 2:8) to choose "
    'its degrees of freedom, s(COLUMN), s(X, Y) or te(X, Y) for a smooth, or s(COLUMN, bs = "re") '
    "for a random effect"
)


class Term(Settings):
    """A factor, a natural spline, a smooth of one or two columns, or a random effect."""

    label: str
    """As it was typed."""
    column: ColumnName
    second: ColumnName | None = None
    df: tuple[int, int] | None = None
    """A spline's fewest and most degrees of freedom. AIC chooses between them."""
    basis: Literal["tp", "cr", "re"] | None = None
    """As mgcv names them. `cr` with two columns is their tensor product."""
    k: tuple[int, ...] = ()
    """A smooth's size, or that of each side of a tensor product, if it was given."""

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,) if self.second is None else (self.column, self.second)

    @property
    def is_factor(self) -> bool:
        return not (self.df or self.basis)

    @property
    def is_measured(self) -> bool:
        """Whether its columns are read as numbers."""
        return not self.is_factor and self.basis != "re"

    def sizes(self, knots: Mapping[str, Sequence[float]]) -> tuple[int, ...]:
        """A smooth's k, or that of each side of a tensor product. Its knots may settle it."""
        if self.basis == "tp":
            usual = 30 if self.second else 10
            return self.k or (min(usual, len(knots.get(self.column, range(usual)))),)
        usual = 5 if self.second else 10
        return self.k or tuple(len(knots.get(one, range(usual))) for one in self.columns)

    def is_like(self, other: "Term") -> bool:
        return vars(self) | {"label": ""} == vars(other) | {"label": ""}

    @model_validator(mode="before")
    @classmethod
    def _parse(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        text = " ".join(given[:_MAX_CHARACTERS].split())
        return {"label": text, **_parts(text)}

    @model_validator(mode="after")
    def _is_usable(self) -> "Term":
        if not all(self.columns):
            raise ValueError(f"{self.label!r} names no column")
        if self.df and not 1 <= self.df[0] <= self.df[1] <= MAX_DF:
            raise ValueError(f"{self.label}: degrees of freedom run upward, from 1 to {MAX_DF}")
        least = 4 if self.second and self.basis == "tp" else 3
        if self.k and min(self.k) < least:
            raise ValueError(f"{self.label}: k should be {least} or more")
        return self


def _parts(text: str) -> dict[str, Any]:
    match notation.call(text):
        case ("factor" | "as.factor", [column], keywords) if not keywords:
            return {"column": _column(column, text)}
        case ("ns", [column, *others], keywords) if keywords.keys() <= {"df"}:
            if df := _DF.fullmatch(",".join([*others, *keywords.values()])):
                return {"column": _column(column, text), "df": (df[1], df[2] or df[1])}
        case ("s" | "te" as function, columns, keywords):
            return _smooth(text, function == "te", columns, keywords)
        case ("offset", _, _):
            raise ValueError(
                f"{text[:60]}: name the effort with --effort, and its log is the offset"
            )
    return {"column": _column(text, text)}


def _column(name: str, term: str) -> str:
    if notation.is_quoted(name):
        return notation.unquoted(name)
    function, arguments, keywords = notation.call(name) or ("", [], {})
    if function in _FUNCTIONS and name != term:
        raise ValueError(f"{term[:60]}: nothing is evaluated, so give {name[:60]} its own column")
    is_call = function and " (" not in name and not re.search(r"[^\W\d]|[%#]", "".join(arguments))
    has_operator = notation.split(name, _OPERATORS) != [name] or "|" in name
    if function in _FUNCTIONS or keywords or is_call or has_operator:
        raise ValueError(
            f"{term[:60]!r} is not a term; {_FORMS}. Put an unusual name in `backticks`"
        )
    return name


def _smooth(
    text: str, is_tensor: bool, columns: list[str], keywords: dict[str, str]
) -> dict[str, Any]:
    def refusal(problem: str) -> ValueError:
        return ValueError(f"{text[:60]}: {problem}")

    if unknown := keywords.keys() - {"bs", "k"}:
        raise refusal(f"a smooth takes bs and k, and not {min(unknown)}")
    if any(one.isdigit() for one in columns):
        raise refusal("give the size by name, as in s(soak, k = 5)")
    if len(columns) not in (1 + is_tensor, 2):
        raise refusal("s() is of one column or two, and te() of two")
    offered = ["cr"] if is_tensor else ["tp", "cr", "re"] if len(columns) == 1 else ["tp"]
    bases = set(notation.values(keywords.get("bs", offered[0]).lower()))
    if len(bases) != 1 or not bases <= set(offered):
        raise refusal("the choices of bs here are " + ", ".join(f'"{one}"' for one in offered))
    sizes, sides = notation.values(keywords.get("k", "-1")), 1 + is_tensor
    if sizes == ["-1"] or bases == {"re"}:
        sizes = []
    elif len(sizes) not in (1, sides) or not all(re.fullmatch(r"\d{1,9}", one) for one in sizes):
        raise refusal("k should be a whole number" + ", or two as in c(6, 5)" * (sides > 1))
    elif len(sizes) < sides:
        sizes *= sides
    names = dict(zip(("column", "second"), (_column(one, text) for one in columns), strict=False))
    return {**names, "basis": bases.pop(), "k": sizes}


def _split(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if len(given) > _MAX_CHARACTERS:
        raise ValueError(f"the terms are over the limit of {_MAX_CHARACTERS:,} characters")
    return notation.split(given, ",+")


def _distinct(terms: tuple[Term, ...]) -> tuple[Term, ...]:
    if len(terms) > MAX_TERMS:
        raise ValueError(f"there are over {MAX_TERMS} terms")
    columns = [column for term in terms for column in term.columns]
    for column in columns:
        if columns.count(column) > 1:
            raise ValueError(f"{column} is in two terms, or twice in one")
    return terms


Terms: TypeAlias = Annotated[
    tuple[Term, ...], BeforeValidator(_split), AfterValidator(_distinct), "text, or a list of texts"
]
Knots: TypeAlias = dict[
    ColumnName, Annotated[tuple[FiniteFloat, ...], Field(min_length=3, max_length=MAX_KNOTS)]
]


def check_smooths(knots: Mapping[str, Sequence[float]], terms: Iterable[Term]) -> None:
    smooths = [term for term in terms if term.basis and term.is_measured]
    if unused := knots.keys() - {column for term in smooths for column in term.columns}:
        raise ValueError(f"there are knots for {min(unused)}, which is in no smooth")
    for term in smooths:
        given, sizes = [knots.get(column, ()) for column in term.columns], term.sizes(knots)
        if math.prod(sizes) > MAX_K:
            raise ValueError(f"{term.label} is over the limit of {MAX_K} functions for a smooth")
        if term.basis == "cr":
            if any(own and len(set(own)) != k for own, k in zip(given, sizes, strict=True)):
                raise ValueError(f"{term.label} needs as many different knots as its k")
        elif len(given[0]) != len(given[-1]):
            raise ValueError(f"{term.label} needs as many knots of one column as of the other")
        elif given[0] and len(set(zip(*given, strict=True))) < sizes[0]:
            raise ValueError(f"{term.label} needs at least {sizes[0]} different knots")
