"""The commands for the TAC, the season in progress and projections."""

COMMANDS = ()
