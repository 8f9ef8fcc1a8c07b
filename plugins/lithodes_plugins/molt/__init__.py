"""The probability of molting, or of maturing at a molt."""

from lithodes_plugins.molt.curves import AlwaysMolts, DecliningLogistic, MoltByClass, RisingLogistic

METHODS = (AlwaysMolts, DecliningLogistic, MoltByClass, RisingLogistic)
