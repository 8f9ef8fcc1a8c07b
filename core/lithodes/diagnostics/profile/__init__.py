"""Likelihood profiles over a parameter, MMB or the OFL."""
