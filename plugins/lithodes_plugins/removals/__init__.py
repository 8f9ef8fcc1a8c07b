"""How crab die within a season."""

from lithodes_plugins.removals.baranov import Continuous, Instantaneous, Pulse
from lithodes_plugins.removals.known_catch import KnownCatch

METHODS = (Continuous, Instantaneous, KnownCatch, Pulse)
