"""Smooths a series of survey estimates with a random walk."""
