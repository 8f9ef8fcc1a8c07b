"""The base fit from which a diagnostic starts."""

from dataclasses import replace

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.sources import AnyStock, as_stock
from lithodes.assessment.start_files import Start, as_starts
from lithodes.fitting.batches import BatchSettings
from lithodes.fitting.batches.cluster import connect
from lithodes.fitting.progress import Progress
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.stocks.length_based.settings import LengthBasedStock, as_length_based


def one_fit(stock: AnyStock, command: str) -> Stock[AssessmentModel]:
    """Refuse a stock made of parts, and say what to run instead."""
    read = as_stock(stock)
    if read.parts:
        parts = ", ".join(read.settings.part_references().values())
        raise read.fault("parts", f"each part has its own fit, so run {command} on each: {parts}")
    return read


def length_based(stock: AnyStock, command: str) -> LengthBasedStock:
    """For a diagnostic that works on the engine's graph."""
    read = one_fit(stock, command)
    if found := as_length_based(read):
        return found
    problem = f"{command} needs a length-based model; for this stock, run assess or compare"
    raise read.fault("type", problem)


def begin_base_fit(where: BatchSettings, progress: Progress) -> None:
    """A cluster that cannot be reached is refused first, since a fit can take minutes."""
    if where.scheduler:
        connect(where.scheduler).close()
    progress("Base fit", 0, 1)


def fit_base(stock: LengthBasedStock, start: Start, fit: bool = True) -> FittedStock:
    """With the whole result that `assess` gives."""
    assessed = assess_stock(stock, as_starts(start), fit)
    fitted: FittedStock = assessed.fitted
    return replace(fitted, result=assessed.result)
