"""A fishing season that is not over: its progress, its likely totals, and the advice."""
