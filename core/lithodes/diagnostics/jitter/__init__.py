"""Refits from scattered starts, in search of other minima."""
