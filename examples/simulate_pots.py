"""Writes simulated pots, a grid and the true index, to try `lithodes spatial-index` on.

The stock halves while its fleet moves from poor ground to rich, so nominal CPUE hides the fall.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
LENGTH, WIDTH, CELL = 200.0, 100.0, 5.0
VESSELS, THETA = 8, 3.0


def depth_at(places: Floats) -> Floats:
    depth: Floats = 250 + 100 * np.sin(places[:, 1] / 9) * np.cos(places[:, 0] / 13)
    return depth


def simulated(pots: int, years: int, seed: int) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(seed)
    sides = np.meshgrid(np.arange(CELL / 2, LENGTH, CELL), np.arange(CELL / 2, WIDTH, CELL))
    cells = np.column_stack([one.ravel() for one in sides])
    # A sum of waves is a smooth field that owes nothing to any mesh.
    waves = random.normal(0, 1 / 25, (years + 1, 2, 50))
    phases = random.uniform(0, 2 * np.pi, (years + 1, 50))

    def density(places: Floats, year: int) -> Floats:
        lasting, own = (
            np.cos(places @ waves[at] + phases[at]).sum(axis=1) / 5 for at in (-1, year)
        )
        habitat = 2.0 * places[:, 0] / LENGTH - ((depth_at(places) - 250) / 120) ** 2
        found: Floats = (
            8 * 0.5 ** (year / (years - 1)) * np.exp(habitat + 0.4 * lasting + 0.15 * own)
        )
        return found

    skill, each, lifts = random.normal(0, 0.2, VESSELS), pots // years, []
    for year in range(years):
        middle = 0.2 + 0.6 * year / (years - 1)
        east = LENGTH * random.beta(5 * middle, 5 * (1 - middle), each)
        places = np.column_stack([east, random.uniform(0, WIDTH, each)])
        vessel = random.integers(VESSELS, size=each)
        mean = density(places, year) * np.exp(skill[vessel] - skill.mean())
        columns = {
            "year": 2005 + year,
            "vessel": [f"simulated {one + 1}" for one in vessel],
            "x_km": places[:, 0].round(2),
            "y_km": places[:, 1].round(2),
            "depth": depth_at(places).round(),
            "crab": random.negative_binomial(THETA, THETA / (THETA + mean)),
        }
        lifts.append(pd.DataFrame(columns))
    grid = pd.DataFrame(cells, columns=["x_km", "y_km"])
    truth = [CELL**2 * density(cells, year).sum() for year in range(years)]
    return {
        "simulated_pots": pd.concat(lifts, ignore_index=True),
        "grid": grid.assign(depth=depth_at(cells).round(), area_km2=CELL**2),
        "truth": pd.DataFrame({"year": 2005 + np.arange(years), "value": truth}),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pots", type=int, default=4_000)
    parser.add_argument("--years", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for name, table in simulated(options.pots, options.years, options.seed).items():
        table.assign(simulated=True).to_csv(options.folder / f"{name}.csv", index=False)
