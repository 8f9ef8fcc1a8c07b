"""The size-structured engine as an assessment model."""

from lithodes.assessment.length_based import assess_length_based
from lithodes.kinds.starts import Starts
from lithodes.results import Assessment
from lithodes.stocks.length_based.checks import check_stock
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock


class LengthBasedModel(LengthBasedSettings):
    """Numbers by group and size, fitted to catches, indices, size compositions and tags."""

    def check(self, stock: LengthBasedStock) -> None:
        check_stock(stock)

    def assess(self, stock: LengthBasedStock, starts: Starts | None, fit: bool) -> Assessment:
        return assess_length_based(stock, starts, fit)
