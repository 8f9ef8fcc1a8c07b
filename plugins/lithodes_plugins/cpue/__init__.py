"""CPUE standardization."""

from lithodes_plugins.cpue.cleaning import Censor, DropEmpty, MapCodes, SumLines, Trim, WeekOfYear
from lithodes_plugins.cpue.families import (
    DeltaGamma,
    DeltaLognormal,
    Lognormal,
    NegativeBinomial,
    Tweedie,
)
from lithodes_plugins.cpue.indices import Canonical, YearBlock
from lithodes_plugins.cpue.leslie import Leslie
from lithodes_plugins.cpue.soak import ZhouShirley

METHODS = (
    SumLines,
    DropEmpty,
    MapCodes,
    WeekOfYear,
    Censor,
    Trim,
    Lognormal,
    DeltaLognormal,
    DeltaGamma,
    NegativeBinomial,
    Tweedie,
    Canonical,
    YearBlock,
    ZhouShirley,
    Leslie,
)
