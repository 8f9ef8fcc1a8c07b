"""Simulated pots whose fleet moves over the years."""

import runpy
from pathlib import Path

simulated = runpy.run_path(str(Path(__file__).parents[2] / "examples/simulate_pots.py"))[
    "simulated"
]
COLUMNS = {"count": "crab", "x": "x_km", "y": "y_km"}
