"""Growth at the molt."""

from lithodes_plugins.growth.increments import GammaIncrement, GammaSize, NormalIncrement
from lithodes_plugins.growth.tabled import TabledGrowth
from lithodes_plugins.growth.von_bertalanffy import VonBertalanffy

METHODS = (GammaIncrement, GammaSize, NormalIncrement, TabledGrowth, VonBertalanffy)
