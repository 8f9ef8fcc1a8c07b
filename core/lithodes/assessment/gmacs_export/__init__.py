"""Exports a stock to GMACS, and only once its files have read back as the same model."""
