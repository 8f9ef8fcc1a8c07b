"""The base fit from which a diagnostic starts."""

from dataclasses import replace
from typing import cast

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock, as_stock
from lithodes.assessment.start_files import Start, as_starts
from lithodes.stocks.length_based.settings import LengthBasedSettings, LengthBasedStock


def length_based(stock: AnyStock, command: str) -> LengthBasedStock:
    """Refuse any other kind of stock, and say what to run instead."""
    read = as_stock(stock)
    if read.parts:
        parts = ", ".join(read.settings.part_references().values())
        raise read.fault("parts", f"each part has its own fit, so run {command} on each: {parts}")
    if not isinstance(read.settings, LengthBasedSettings):
        problem = f"{command} needs a length-based model; for this stock, run assess or compare"
        raise read.fault("type", problem)
    return cast(LengthBasedStock, read)


def fit_base(stock: LengthBasedStock, start: Start, fit: bool = True) -> FittedStock:
    """With the whole result that `assess` gives."""
    assessed = assess_stock(stock, as_starts(start), fit)
    assert assessed.fitted
    return replace(assessed.fitted, result=assessed.result)
