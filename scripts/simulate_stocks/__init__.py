"""Simulates the tables that the assessment documents do not print.

`python -m scripts.simulate_stocks` writes them again. It is seeded, and takes from each
existing table only its sampling design: the years, series and sample sizes.
"""
