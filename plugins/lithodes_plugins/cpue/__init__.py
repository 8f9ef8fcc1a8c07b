"""CPUE standardization."""

METHODS = ()
