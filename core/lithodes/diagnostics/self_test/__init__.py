"""Simulating from a fit and refitting, for bias and coverage."""
