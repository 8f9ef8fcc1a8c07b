"""Curves for selectivity and retention."""

from lithodes_plugins.selectivity.by_class import ByClass, Flat
from lithodes_plugins.selectivity.domes import (
    AscendingNormal,
    DecliningLogistic,
    DoubleNormal,
    FlatTopped,
)
from lithodes_plugins.selectivity.logistic import (
    Logistic,
    Logistic95,
    LogisticToLargest,
    StackedLogistic,
)
from lithodes_plugins.selectivity.spline import Spline

METHODS = (
    AscendingNormal,
    ByClass,
    DecliningLogistic,
    DoubleNormal,
    Flat,
    FlatTopped,
    Logistic,
    Logistic95,
    LogisticToLargest,
    Spline,
    StackedLogistic,
)
