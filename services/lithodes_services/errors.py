"""Failures that are not the input's fault."""


class ServiceError(Exception):
    """The server could not be reached, or could not do the work."""
