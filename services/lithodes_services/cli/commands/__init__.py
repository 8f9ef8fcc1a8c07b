"""The commands. Each gathers its own options, and hands the work to the runner or a service."""
