"""The sizes of recruits."""

from lithodes_plugins.recruit_sizes.by_class import SizesByClass
from lithodes_plugins.recruit_sizes.gamma import GammaSizes

METHODS = (GammaSizes, SizesByClass)
