"""Hauls, catches and specimens for the Pribilof slope survey, which its document does not print.

The truth is the document's preferred run: MMB of 504 t on average and 585 t in 2016 (Table 5), the
mature shares of Table 2, and most crab above 600 m and in subarea 2. The rest is invented, and the
survey is smaller than the real one.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lithodes.assessment import sources
from lithodes.files.table import table_text
from lithodes.kinds.validation import validate
from lithodes.maths import Array
from lithodes_plugins.models.survey.protocol import AreaSweptSettings
from lithodes_plugins.models.survey.tables import StratumRow

_SEED = 2020
# Each survey's true MMB in the district, in tonnes, and the mature share of its biomass.
_TRUTH = {
    2002: (400, 0.44),
    2004: (440, 0.44),
    2008: (510, 0.57),
    2010: (530, 0.39),
    2012: (530, 0.30),
    2016: (585, 0.49),
}
_HAULS_BY_DEPTH = {"1": 5, "2": 4, "3": 2, "4": 2, "5": 2}
_DENSITY_BY_DEPTH = {"1": 1.0, "2": 0.7, "3": 0.15, "4": 0.03, "5": 0.0}
_DENSITY_BY_SUBAREA = {"1": 0.3, "2": 2.0, "3": 0.7, "4": 0.7, "5": 0.3}
_PATCHINESS = 2.0
_TROUBLED_SHARE = 0.1
_MATURE_MM, _OTHER_MM = (107, 160), (70, 107)
# Every mature male is measured, and one in so many of the others.
_SAMPLING_FACTOR = 4


def _kilograms(settings: AreaSweptSettings, sex: int, lengths: Array) -> Array:
    curve = settings.male_weight if sex == 1 else settings.female_weight
    weights: Array = curve.a * lengths**curve.b / 1000
    return weights


def _relative_density(stratum: StratumRow) -> float:
    return _DENSITY_BY_DEPTH[str(stratum.depth_stratum)] * _DENSITY_BY_SUBAREA[str(stratum.subarea)]


def _haul(stratum: StratumRow, random: np.random.Generator) -> dict[str, Any]:
    return {
        "stratum": stratum.stratum,
        "performance": 5 if random.random() < _TROUBLED_SHARE else 0,
        "distance_km": round(random.uniform(2.2, 2.7), 2),
        "net_width_m": round(random.uniform(14, 17), 1),
        "in_district": int(random.random() < (stratum.district_area_km2 or 0) / stratum.area_km2),
    }


def _crab(
    settings: AreaSweptSettings, mature_kg: float, share: float, random: np.random.Generator
) -> Iterator[tuple[int, int, int, float]]:
    """The sex, length, sampling factor and raised weight of each crab measured in a haul."""
    other_kg = mature_kg * (1 - share) / share / 2
    for sex, sizes, factor, expected_kg in (
        (1, _MATURE_MM, 1, mature_kg),
        (1, _OTHER_MM, _SAMPLING_FACTOR, other_kg),
        (2, _OTHER_MM, _SAMPLING_FACTOR, other_kg),
    ):
        lengths = np.arange(*sizes, dtype=float)
        weights = factor * _kilograms(settings, sex, lengths)
        for at in random.integers(len(lengths), size=random.poisson(expected_kg / weights.mean())):
            yield sex, int(lengths[at]), factor, float(weights[at])


def tables() -> Iterator[tuple[str, str]]:
    random = np.random.default_rng(_SEED)
    draft = sources.read_draft(sources.bundled_folder("pigkc"))
    settings = validate(AreaSweptSettings, draft.settings["area_swept"], draft.place)
    rows = [
        validate(StratumRow, {**one.cells, "place": one.place}, one.place)
        for one in draft.tables[StratumRow.table]
    ]
    strata = [row for row in rows if row.district_area_km2]
    habitat = sum(_relative_density(row) * (row.district_area_km2 or 0) for row in strata)
    sampled = [row for row in strata for _ in range(_HAULS_BY_DEPTH[str(row.depth_stratum)])]
    hauls, catch, specimens = [], [], []
    for year, (mmb, share) in _TRUTH.items():
        for number, stratum in enumerate(sampled, start=1):
            which, haul = {"year": year, "haul": number}, _haul(stratum, random)
            density = 1000 * mmb / habitat * _relative_density(stratum)
            swept = haul["distance_km"] * haul["net_width_m"] / 1000
            patch = random.gamma(_PATCHINESS, 1 / _PATCHINESS)
            crab = list(_crab(settings, density * swept * patch, share, random))
            hauls.append(which | haul)
            catch.append({**which, "wt_kg": round(sum(one[-1] for one in crab), 2) or None})
            if year not in settings.mature_share_years:
                specimens += [
                    which | {"sex": sex, "length_mm": length, "sampling_factor": factor}
                    for sex, length, factor, _ in crab
                ]
    yield "pigkc/hauls.csv", table_text(hauls)
    yield "pigkc/catch.csv", table_text(catch)
    yield "pigkc/specimens.csv", table_text(specimens)
