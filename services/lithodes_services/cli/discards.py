"""The commands for discards and catch at size."""

COMMANDS = ()
