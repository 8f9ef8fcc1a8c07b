"""Turns dockside and observer measurements into catch at size."""
