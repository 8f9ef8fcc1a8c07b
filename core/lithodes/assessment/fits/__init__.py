"""Observed beside predicted values, for plots."""
