"""The words that settings and tables share."""

from typing import Annotated, Literal, TypeAlias

from pydantic import StringConstraints

Sex: TypeAlias = Literal["male", "female"]
Sexes: TypeAlias = Literal["male", "female", "all"]
Maturities: TypeAlias = Literal["mature", "immature", "all"]
Shells: TypeAlias = Literal["new", "old", "all"]
Component: TypeAlias = Literal["retained", "discarded", "total"]
"""Discards count every crab put back, whether or not it dies."""
Measure: TypeAlias = Literal["biomass", "numbers"]
ObjectivePart: TypeAlias = Literal[
    "catch", "index", "size", "recruitment", "tagging", "penalties", "priors"
]
Name: TypeAlias = Annotated[str, StringConstraints(min_length=1, max_length=200)]
