"""The State of Alaska's harvest strategies."""

from lithodes_plugins.harvest_strategies.aleutian import AleutianEast, AleutianWest
from lithodes_plugins.harvest_strategies.bristol_bay import BristolBay
from lithodes_plugins.harvest_strategies.norton_sound import NortonSound
from lithodes_plugins.harvest_strategies.snow_crab import SnowCrab
from lithodes_plugins.harvest_strategies.st_matthew import StMatthew
from lithodes_plugins.harvest_strategies.tanner_crab import TannerCrab

METHODS = (AleutianEast, AleutianWest, BristolBay, NortonSound, SnowCrab, StMatthew, TannerCrab)
