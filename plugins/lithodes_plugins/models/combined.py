"""A stock made of sub-stocks as an assessment model."""

from lithodes.assessment.any_model import assess_combined
from lithodes.kinds.model import Stock
from lithodes.kinds.starts import Starts
from lithodes.results import Assessment
from lithodes.stocks.combined import CombinedSettings


class Combined(CombinedSettings):
    """Sub-stocks assessed apart, with their advice summed or set by their pooled status."""

    name = "combined"

    def assess(
        self, stock: Stock[CombinedSettings], starts: Starts | None, fit: bool
    ) -> Assessment:
        return assess_combined(stock, starts, fit).result
