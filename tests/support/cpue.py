"""Simulated pot lifts, and the R answers in `../shared/reference/cpue`."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

from lithodes.files.columns import read_columns

REFERENCE = Path(__file__).parents[3] / "shared" / "reference" / "cpue"

needs_reference = pytest.mark.skipif(
    not REFERENCE.is_dir(), reason="the answers from R in ../shared/reference/cpue are not here"
)

YEAR_EFFECTS = np.array([0.0, 0.3, -0.2, 0.5, 0.1])


def reference_json(name):
    return json.loads((REFERENCE / name).read_text())


def reference_rows(name):
    return list(csv.DictReader((REFERENCE / name).read_text().splitlines()))


def csv_text(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def table(columns):
    text = columns if isinstance(columns, str) else csv_text(columns)
    return read_columns(text.encode(), "pots.csv")


def pots(rows=1500, seed=1, theta=3.0):
    """Vessel, block and soak matter; month does not. Better vessels fish in later years."""
    random = np.random.default_rng(seed)
    year, block = random.integers(5, size=rows), random.integers(3, size=rows)
    vessel = (year + random.integers(5, size=rows)) // 2
    soak, effort = random.uniform(1, 20, rows).round(2), random.integers(1, 4, rows)
    log_cpue = 1.5 + YEAR_EFFECTS[year] + 0.3 * vessel + 0.3 * block + np.sin(soak / 4) / 2
    mu = effort * np.exp(log_cpue)
    return {
        "year": 2010 + year,
        "vessel": np.array([f"V{one}" for one in vessel], dtype=object),
        "block": block + 1,
        "month": random.integers(1, 5, rows),
        "soak": soak,
        "pots": effort,
        "crab": random.negative_binomial(theta, theta / (theta + mu)),
    }


def grounds(rows=600, seed=2):
    """The same pots with a position, and a weight that is zero in about a third of them."""
    data, random = pots(rows, seed), np.random.default_rng(seed + 1)
    x, y = random.uniform(-3, 3, (2, rows)).round(2)
    is_caught = random.uniform(size=rows) < 1 / (1 + np.exp(data["year"] / 3 - 672 + np.cos(x)))
    weight = (data["crab"] + 1) * np.exp(np.sin(x) * y / 3) * random.gamma(9, 0.2, rows)
    return data | {"x": x, "y": y, "kg": (weight * is_caught).round(3)}


def only(columns, where):
    return {name: values[where] for name, values in columns.items()}


def values(result, field="value"):
    return [getattr(one, field) for one in result.index]
