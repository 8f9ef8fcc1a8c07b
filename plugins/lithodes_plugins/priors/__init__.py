"""Priors on single parameters."""

from lithodes_plugins.priors.densities import Beta, Gamma, Lognormal, Normal, Uniform

METHODS = (Beta, Gamma, Lognormal, Normal, Uniform)
