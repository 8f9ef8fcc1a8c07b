"""The stocks that run with no set-up. Each is a folder here, named as its stock is."""

from pathlib import Path

from lithodes.hooks import BundledStock

_SUMMARIES = {
    "aigkc-east": "Eastern Aleutian golden king crab, 2023 model 22.1e2; partly simulated.",
    "aigkc-east-22.1f": "Its scenario with a Year:Area observer index; partly simulated.",
    "aigkc-east-22.1g": "Its scenario with the cooperative survey; partly simulated.",
    "aigkc-east-22.1h": "Its scenario with both; partly simulated.",
    "aigkc-west": "Western Aleutian golden king crab, 2023 model 22.1e2; partly simulated.",
    "aigkc-west-22.1f": "Its scenario with a Year:Area observer index; partly simulated.",
}

STOCKS = tuple(
    BundledStock(name, summary, Path(__file__).parent / name)
    for name, summary in _SUMMARIES.items()
)
