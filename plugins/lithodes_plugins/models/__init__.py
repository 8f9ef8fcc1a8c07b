"""Kinds of assessment."""
