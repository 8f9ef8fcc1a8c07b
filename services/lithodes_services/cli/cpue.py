"""The commands for catch per unit effort."""

COMMANDS = ()
