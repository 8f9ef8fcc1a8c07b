"""Rules for the acceptable biological catch."""

from lithodes_plugins.abc_rules.rules import Buffer, PStar

METHODS = (Buffer, PStar)
