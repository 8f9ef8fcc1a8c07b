"""Catch per unit effort: cleaning records, standardized indices, soak time and depletion.

The functions are in `api`, their settings in `settings`, and what they return in `results`.
"""
