"""Discard estimators, and predictions for years without observers."""

from lithodes_plugins.discards import estimators
from lithodes_plugins.discards.from_history import Average, AveragePounds, Regression
from lithodes_plugins.discards.trawl import Trawl

METHODS = (
    estimators.Lnr,
    estimators.Lnr2,
    estimators.Sub,
    estimators.Sub2,
    estimators.Ratio,
    estimators.LnrPounds,
    estimators.Lnr2Pounds,
    estimators.SubPounds,
    estimators.Sub2Pounds,
    estimators.RatioPounds,
    Average,
    AveragePounds,
    Regression,
    Trawl,
)
