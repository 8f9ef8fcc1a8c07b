"""Tier 4 from smoothed survey biomass, as a model of its own or as a fallback."""
