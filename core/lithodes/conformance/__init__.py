"""Checks for plugin authors to call from their tests. The built-in plugins pass the same ones."""

from lithodes.conformance.checks import check_method, check_plugin, check_stock
from lithodes.conformance.formulas import ConformanceError

__all__ = ["ConformanceError", "check_method", "check_plugin", "check_stock"]
