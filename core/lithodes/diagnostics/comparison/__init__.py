"""How runs differ, and what that does to their results."""
