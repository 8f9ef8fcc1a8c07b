"""The sizes of recruits."""

from lithodes_plugins.recruit_sizes.gamma import GammaSizes

METHODS = (GammaSizes,)
