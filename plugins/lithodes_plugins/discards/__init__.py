"""Discard estimators."""

METHODS = ()
