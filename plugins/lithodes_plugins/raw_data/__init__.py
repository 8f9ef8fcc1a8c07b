"""The ways in which a stock's raw records become its data series."""

from lithodes_plugins.raw_data.catches import Discards, Landings
from lithodes_plugins.raw_data.indices import Cpue, SpatialIndex
from lithodes_plugins.raw_data.sizes import CatchAtSize

METHODS = (CatchAtSize, Cpue, Discards, Landings, SpatialIndex)
