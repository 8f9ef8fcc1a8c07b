"""A stock made of sub-stocks as an assessment model."""

from lithodes.assessed import assess_combined
from lithodes.combined.settings import CombinedSettings
from lithodes.results import Assessment
from lithodes.starts import Starts
from lithodes.stock import Stock


class Combined(CombinedSettings):
    """Sub-stocks assessed apart, with their advice summed or set by their pooled status."""

    name = "combined"

    def assess(
        self, stock: Stock[CombinedSettings], starts: Starts | None, fit: bool
    ) -> Assessment:
        return assess_combined(stock, starts, fit).result
