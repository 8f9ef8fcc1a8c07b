"""Tier 4 from a smoothed survey, as a stock's assessment or as its fallback."""
