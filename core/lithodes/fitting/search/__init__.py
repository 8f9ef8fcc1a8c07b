"""Looks for the lowest plausible minimum of an objective that may have many."""
