"""Harvest strategies tested on a simulated stock that is assessed again every year."""
