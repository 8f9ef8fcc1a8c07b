"""The stocks that run with no set-up."""

from pathlib import Path

from lithodes.hooks import BundledStock

_SUMMARIES = {
    "aigkc-east": "Aleutian Islands golden king crab east of 174 W; partly simulated data.",
}

STOCKS = tuple(
    BundledStock(name, summary, Path(__file__).parent / name)
    for name, summary in _SUMMARIES.items()
)
