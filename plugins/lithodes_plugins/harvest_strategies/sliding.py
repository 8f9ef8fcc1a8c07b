"""The sliding harvest rate that the Aleutian and St Matthew strategies share."""

import numpy as np

from lithodes.kinds import Worksheet
from lithodes.maths import Value


def sliding_rate(ratio: Value, full_rate: float, threshold: float, sheet: Worksheet) -> Value:
    """In proportion to mature males over their mean, up to the full rate."""
    sheet.add("Ratio to the mean", ratio, how=f"closed under {threshold}")
    rate = np.where(ratio < threshold, 0.0, full_rate * np.minimum(ratio, 1.0))
    return sheet.add("Harvest rate", rate, how=f"{full_rate} x the ratio, up to 1")
