"""The words that settings and tables share."""

from typing import Literal, TypeAlias

Sex: TypeAlias = Literal["male", "female"]
Sexes: TypeAlias = Literal["male", "female", "all"]
Maturities: TypeAlias = Literal["mature", "immature", "all"]
Shells: TypeAlias = Literal["new", "old", "all"]
Component: TypeAlias = Literal["retained", "discarded", "total"]
"""Discards count every crab put back, whether or not it dies."""
Role: TypeAlias = Literal["selectivity", "retention"]
Measure: TypeAlias = Literal["biomass", "numbers"]
ObjectivePart: TypeAlias = Literal[
    "catch", "index", "size", "recruitment", "tagging", "penalties", "priors"
]
DATA_COMPONENTS: tuple[ObjectivePart, ...] = ("catch", "index", "size", "tagging")
