"""Kinds of assessment."""

from lithodes_plugins.models.length_based import LengthBased

METHODS = (LengthBased,)
