"""How crab die within a season."""

from lithodes_plugins.removals.baranov import Continuous, Instantaneous, Pulse

METHODS = (Continuous, Instantaneous, Pulse)
