"""Size compositions, tag returns and scenario indices for the 2023 Aleutian stocks."""

import math
from collections.abc import Iterator

from lithodes.assessment import sources
from lithodes.engine.simulation import Simulator
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import IndexRow
from scripts.simulate_stocks.truth import (
    as_text,
    published_estimates,
    simulator_at_published,
)

_SEED = 2023
# Real samples measure thousands of crab, so they have few of the empty classes that bias the fit.
_CRAB_PER_UNIT = 20
# The true stock's indices see the crab that are there half way through the fishery.
_TRUTH = {"calendar": {"index_takes_catch_from": "fishery"}}
# Each scenario, and the series in which it differs from the published ones.
_SCENARIOS = {
    "aigkc-east-22.1f": ("observer_early", "observer_late"),
    "aigkc-east-22.1g": ("survey",),
    "aigkc-east-22.1h": ("observer_early", "observer_late", "survey"),
    "aigkc-west-22.1f": ("observer_early", "observer_late"),
}


def _simulator(name: str) -> tuple[LengthBasedStock, Simulator]:
    settings = sources.read_draft(sources.bundled_folder(name)).settings
    log_mean = settings["recruitment"]["log_mean"]["start"]
    estimates = {int(row["year"]): row for row in published_estimates(name)}
    deviations = {
        f"recruitment.deviations[{year}]": math.log(1000 * row["recruits_millions"]) - log_mean
        for year, row in estimates.items()
    }
    mmb = {year: row["mmb_t"] for year, row in estimates.items()}
    return simulator_at_published(
        name, mmb, deviations, lambda name: "deviations[" in name, _SEED, _TRUTH
    )


def tables() -> Iterator[tuple[str, str]]:
    for name in ("aigkc-east", "aigkc-west"):
        stock, simulator = _simulator(name)
        columns = ("series", "year", "sample_size", "by_size")
        yield (
            f"{name}/compositions.csv",
            as_text(stock, simulator.compositions(_CRAB_PER_UNIT), columns),
        )
        if name == "aigkc-east":
            tagged = (
                "fleet",
                "year",
                "release_size",
                "recapture_size",
                "years_at_liberty",
                "count",
            )
            yield f"{name}/tags.csv", as_text(stock, simulator.tags(), tagged)
    for name, own_series in _SCENARIOS.items():
        stock, simulator = _simulator(name)
        pairs = zip(stock.rows(IndexRow), simulator.indices(), strict=True)
        rows = [drawn if given.series in own_series else given for given, drawn in pairs]
        yield f"{name}/indices.csv", as_text(stock, rows, ("series", "year", "observed", "cv"))
