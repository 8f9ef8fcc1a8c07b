"""Size compositions for the 2012 Aleutian stocks."""

import math
from collections.abc import Iterator

import numpy as np

from lithodes.assessment import sources
from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.maths import Array
from scripts.simulate_stocks.truth import (
    as_text,
    model_at_published,
    published_estimates,
)

_SEED = 2012
# Real samples measure thousands of crab, so they have few of the empty classes that bias the fit.
_CRAB_PER_UNIT = 20
# The scenarios whose estimates are published. Each of the others has the data of one of these.
_STOCKS = ("aigkc-east-2012", "aigkc-east-2012-s2", "aigkc-west-2012", "aigkc-west-2012-s2")


def at_published_estimates(name: str) -> tuple[Model, Array]:
    """The published parameters and recruits, with the yearly F that takes the published catches."""
    settings = sources.read_draft(sources.bundled_folder(name)).settings
    log_mean = settings["recruitment"]["log_mean"]["start"]
    deviations = {
        f"recruitment.deviations[{row['year']:.0f}]": math.log(1000 * row["recruits_millions"])
        - log_mean
        for row in published_estimates(name)
    }
    return model_at_published(name, {}, deviations, lambda parameter: "deviations[" in parameter)


def tables() -> Iterator[tuple[str, str]]:
    for name in _STOCKS:
        model, truth = at_published_estimates(name)
        rows = Simulator(model, truth, np.random.default_rng(_SEED)).compositions(_CRAB_PER_UNIT)
        yield f"{name}/compositions.csv", as_text(model.stock, rows, ("series", "year", "by_size"))
