"""Most catches, the surveys, size compositions and tag returns for the Norton Sound stocks."""

from collections.abc import Iterator

import numpy as np

from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.files.table import table_text
from lithodes.maths import Array
from lithodes.stocks.length_based.tables import IndexRow
from scripts.simulate_stocks.truth import as_text, model_at_published

_SEED = 1976
_CRAB_PER_UNIT = 20
_CPUE = "summer_cpue"
_YEARS = range(1977, 2024)
# Thousands of crab, from Table 1b and the text of Appendix C. Table B-5 gives the closures.
_PUBLISHED_SUMMER_CATCH = {
    **{2012: 161.113, 2013: 130.603, 2014: 129.656, 2015: 144.224, 2016: 138.997},
    **{2017: 135.322, 2018: 89.613, 2019: 24.913, 2022: 125.042},
    **{1991: 0.0, 2020: 0.0, 2021: 0.0},
}
# Round numbers for the size of each fishery, in thousands of crab, from each of these years on.
_USUAL_CATCH = {
    "winter_commercial": {1977: 3, 2012: 20, 2019: 2},
    "subsistence": {1977: 5},
    "subsistence_discards": {1977: 2},
    "summer_commercial": {1977: 500, 1982: 100},
}
_LOG_SD_OF_CATCH = 0.25
# Thousands of pounds, near GMACS's. They set the stock's size, and the CPUE its ups and downs.
_ROUND_MMB = {1976: 16000, 1982: 4000, 1988: 6000, 1996: 2500, 2004: 3500, 2014: 4000, 2023: 7000}
_OWN_INDICES = ("nsrkc", "nsrkc-retired-surveys")


def _catches() -> str:
    random, rows = np.random.default_rng(_SEED), []
    for series, usual in _USUAL_CATCH.items():
        published = _PUBLISHED_SUMMER_CATCH if series == "summer_commercial" else {}
        for year in _YEARS:
            level = usual[max(since for since in usual if since <= year)]
            drawn = round(level * random.lognormal(0, _LOG_SD_OF_CATCH), 1)
            rows.append({"series": series, "year": year, "observed": published.get(year, drawn)})
    return table_text(rows)


def at_round_values(name: str) -> tuple[Model, Array]:
    """The stock's starting values, with recruitment that follows the published CPUE."""
    return model_at_published(
        name, _ROUND_MMB, {}, lambda parameter: parameter.startswith("recruitment."), [_CPUE]
    )


def tables() -> Iterator[tuple[str, str]]:
    yield "nsrkc/catch.csv", _catches()
    for name in (*_OWN_INDICES, "nsrkc-baseline", "nsrkc-retention"):
        model, truth = at_round_values(name)
        stock, simulator = model.stock, Simulator(model, truth, np.random.default_rng(_SEED))
        if name in _OWN_INDICES:
            pairs = zip(stock.rows(IndexRow), simulator.indices(), strict=True)
            rows = [given if given.series == _CPUE else drawn for given, drawn in pairs]
            yield f"{name}/indices.csv", as_text(stock, rows, ("series", "year", "observed", "cv"))
        columns = ("series", "year", "shell", "sample_size", "by_size")
        samples = simulator.compositions(_CRAB_PER_UNIT)
        yield f"{name}/compositions.csv", as_text(stock, samples, columns)
        if name == "nsrkc":
            tagged = ("fleet", "year", "release_size", "recapture_size", "years_at_liberty")
            yield f"{name}/tags.csv", as_text(stock, simulator.tags(), (*tagged, "count"))
