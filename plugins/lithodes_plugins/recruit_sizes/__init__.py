"""The sizes of recruits."""

from lithodes_plugins.recruit_sizes.by_class import SizesByClass
from lithodes_plugins.recruit_sizes.gamma import GammaAboveSmallest, GammaSizes

METHODS = (GammaAboveSmallest, GammaSizes, SizesByClass)
