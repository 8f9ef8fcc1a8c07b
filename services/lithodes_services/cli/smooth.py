"""The command that smooths a survey."""

COMMANDS = ()
