"""Growth at the molt."""

from lithodes_plugins.growth.increments import GammaIncrement, NormalIncrement
from lithodes_plugins.growth.tabled import TabledGrowth

METHODS = (GammaIncrement, NormalIncrement, TabledGrowth)
