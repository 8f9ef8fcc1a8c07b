"""Tier 5: the OFL as the mean catch of set years."""
