"""How crab die within a season."""

from lithodes_plugins.removals.baranov import Continuous, Instantaneous

METHODS = (Continuous, Instantaneous)
