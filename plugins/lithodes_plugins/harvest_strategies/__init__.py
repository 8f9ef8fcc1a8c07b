"""The State of Alaska's harvest strategies."""

METHODS = ()
