"""Tables for the Pribilof blue and red king crab, about round levels like the real stocks'."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lithodes.files.table import table_text
from lithodes.maths import Array

_SEED = 2023
_BLUE_MMB = {1975: 25_000, 1980: 16_000, 1985: 1500, 1990: 2500, 1995: 4500, 2005: 250, 2022: 200}
_RED_MMB = {1990: 6000, 2000: 10_000, 2015: 2500, 2019: 5000, 2022: 4000}
_CV = 0.4
_OPEN_YEARS = (*range(1975, 1988), *range(1995, 1999))
_HARVEST_RATE = 0.15
_USUAL_BYCATCH = {"pot": 0.7, "fixed": 0.5, "trawl": 0.3}


def _through(levels: Mapping[int, float]) -> tuple[Sequence[int], Array]:
    years = range(min(levels), max(levels) + 1)
    return years, np.exp(np.interp(years, list(levels), np.log(list(levels.values()))))


def tables() -> Iterator[tuple[str, str]]:
    random = np.random.default_rng(_SEED)
    years, mmb = _through(_BLUE_MMB)
    seen = mmb * random.lognormal(0, _CV, len(years))
    rows = [
        {"year": year, "biomass_t": round(float(one), 1), "cv": _CV}
        for year, one in zip(years, seen, strict=True)
    ]
    yield "pibkc/survey.csv", table_text(rows)
    retained = [
        {
            "year": year,
            "fishery": "retained",
            "catch": round(_HARVEST_RATE * one) * (year in _OPEN_YEARS),
        }
        for year, one in zip(years, mmb.tolist(), strict=True)
    ]
    bycatch = [
        {"year": year, "fishery": gear, "catch": round(usual * random.lognormal(0, _CV), 3)}
        for gear, usual in _USUAL_BYCATCH.items()
        for year in range(1991, years[-1] + 1)
    ]
    yield "pibkc/removals.csv", table_text([*retained, *bycatch])
    years, mmb = _through(_RED_MMB)
    pairs = zip(years, mmb.tolist(), strict=True)
    yield "pirkc/mmb.csv", table_text([{"year": year, "value": round(one)} for year, one in pairs])
