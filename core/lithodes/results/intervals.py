"""How many standard errors a 95% interval reaches each way."""

Z_95 = 1.959963984540054
ROUNDED_Z_95 = 1.96
"""The smoother's and the spatial index's limits are given with this."""
