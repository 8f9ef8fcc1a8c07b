"""Curves for selectivity and retention."""

from lithodes_plugins.selectivity.by_class import ByClass, Flat
from lithodes_plugins.selectivity.domes import DecliningLogistic, DoubleNormal
from lithodes_plugins.selectivity.logistic import Logistic, Logistic95, LogisticToLargest

METHODS = (ByClass, DecliningLogistic, DoubleNormal, Flat, Logistic, Logistic95, LogisticToLargest)
