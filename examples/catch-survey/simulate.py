"""Writes the demonstration stock's table from a known truth, without the model's own code."""

import math
from pathlib import Path

import numpy as np

CV = 0.15


def simulated() -> tuple[str, dict[int, float]]:
    """The table's text, and the true MMB in tonnes by year."""
    random, legal = np.random.default_rng(1), 2500.0
    lines, mmb = ["year,prerecruits,legal,cv,catch"], {}
    for year in range(2005, 2025):
        prerecruits, catch = random.lognormal(math.log(1000), 0.4), round(0.15 * legal)
        seen = np.array([prerecruits, legal]) * random.lognormal(0, math.log1p(CV**2) ** 0.5, 2)
        lines.append(f"{year},{seen[0]:.0f},{seen[1]:.0f},{CV},{catch}")
        mmb[year] = (1.2 * prerecruits + 2.0 * (legal - catch)) * math.exp(-0.2 * 0.625)
        legal = (prerecruits + legal - catch) * math.exp(-0.2)
    return "\n".join(lines) + "\n", mmb


if __name__ == "__main__":
    table = Path(__file__).parent / "catch_survey/stock/years.csv"
    table.write_text(simulated()[0], encoding="utf-8")
