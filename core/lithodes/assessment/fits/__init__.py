"""Observed beside predicted values."""
