"""The recruitment that a fit expects from MMB."""

from lithodes_plugins.stock_recruit.curves import BevertonHolt, Ricker

METHODS = (BevertonHolt, Ricker)
