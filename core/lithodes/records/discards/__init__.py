"""Estimates a fleet's discards, and their handling mortality, from observers and fish tickets."""
