"""Writes a stock's folder for the next assessment."""
